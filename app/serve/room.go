package serve

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"net/http"
	"time"

	"shadowfix/app/visits"
	"shadowfix/internal/net/venue"
	"shadowfix/site"
)

// room is the body of GET /api/v1/room.
type room struct {
	venue.Description
	// TimeZone is an IANA name, or empty if the site has none yet.
	TimeZone string `json:"time_zone"`
	Hours    string `json:"hours"`
	// Plan is the part of the floor that the picture at /api/v1/plan covers, or null.
	Plan *site.Rect `json:"plan"`
	// PlanTag changes with the picture.
	PlanTag string `json:"plan_tag"`
}

type planPicture struct {
	picture []byte
	bounds  *site.Rect
	tag     string
}

func (p *Page) describe(*http.Request) (room, error) {
	settings, _ := visits.SettingsOf(p.project) // the defaults will do, and health tells why
	plan, err := p.planPicture()
	return room{venue.Describe(p.room, p.origin(), settings.Capacity, p.snapshot().Layout), settings.TimeZone, settings.Hours, plan.bounds, plan.tag}, err
}

// planPicture leaves the decoding to the browser, since a decoded plan may take hundreds of megabytes.
func (p *Page) planPicture() (planPicture, error) {
	return p.plan.get(p.revision(), 24*time.Hour, func() (planPicture, error) {
		plan, err := p.project.FloorPlan()
		if plan == nil {
			return planPicture{}, err
		}
		size, _, err := image.DecodeConfig(bytes.NewReader(plan.Picture))
		if err != nil {
			return planPicture{}, nil // the map does without, and the Site page says why
		}
		bounds := site.Bounds(plan.TopLeft, plan.TopLeft.Add(site.Point{X: float64(size.Width), Y: -float64(size.Height)}.Scale(plan.MetresPerPixel)))
		return planPicture{plan.Picture, &bounds, fmt.Sprintf("%.8x", sha256.Sum256(plan.Picture))}, nil
	})
}

func (p *Page) servePlan(w http.ResponseWriter, r *http.Request) {
	switch plan, err := p.planPicture(); {
	case err != nil:
		http.Error(w, err.Error(), http.StatusInternalServerError)
	case plan.bounds == nil:
		http.Error(w, "This room has no floor plan.", http.StatusNotFound)
	default:
		w.Header().Set("ETag", `"`+plan.tag+`"`)
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(plan.picture))
	}
}
