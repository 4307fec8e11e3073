//go:build !nogui

package truthtab

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
)

// askVideo asks for a recording and a video of it, taken by the chosen camera.
func askVideo(env *kit.Env, cam camera.Camera, hats *hatForm) {
	recordings, err := env.Project.Recordings()
	var names []string
	for _, r := range slices.Backward(recordings) {
		if r.Role != site.Baseline {
			names = append(names, r.Name)
		}
	}
	if err == nil && names == nil {
		err = errors.New("the project has no run yet: record or import one first")
	}
	if env.Error("Could not make truth", err) {
		return
	}
	recording, offset := kit.NewSelect(names, names[0], nil), kit.NewEntry("")
	offset.PlaceHolder = "Found from the data"
	path, pathRow := env.PathEntry("Choose the video", vision.VideoEndings)
	if len(cam.Paths) > 0 {
		path.Set(cam.Paths[0])
	}
	fields := []kit.Field{{Label: "Recording", Input: recording}, {Label: "Clock offset (s)", Input: offset}}
	if cam.Kind != camera.SimulatedCamera {
		fields = slices.Insert(fields, 1, kit.Field{Label: "Video", Input: pathRow})
	}
	more := newOtherVideos(env, cam)
	hint := kit.Hint(fmt.Sprintf("The calibration of %q is used. The result replaces any truth that the recording has.", cam.Name))
	more.grew = env.Show(&kit.Dialog{Title: "Truth from a video", Confirm: "Make the truth", Width: 520, Body: container.NewVBox(kit.Fields(fields...), more.content, hint), OnConfirm: func() (err error) {
		job := videoJob{camera: cam, recording: recording.Selected, offset: site.Unknown}
		if cam.Kind != camera.SimulatedCamera {
			if job.camera.Kind, job.camera.Paths = camera.Files, []string{strings.TrimSpace(path.Text)}; job.camera.Paths[0] == "" {
				return errors.New("choose the video")
			}
		}
		if job.rig, err = hats.rig(env.Project, cam); err != nil {
			return err
		}
		if job.rig.Others, err = more.cameras(job.rig.Lens); err != nil {
			return err
		}
		if strings.TrimSpace(offset.Text) != "" {
			if job.offset, err = kit.Number("clock offset", offset.Text); err != nil {
				return err
			}
		}
		env.Run("Making truth", func(ctx context.Context, progress site.Progress) error { return job.run(ctx, env.Project, progress) }, func(err error) {
			if !env.Error("Could not make truth", err) {
				showAvailability(env, fmt.Sprintf("%q has its truth", job.recording), job.seen, kit.NewNotice(kit.Good, strings.Join(job.said, " ")))
			}
		})
		return nil
	}}).Refit
}

type videoJob struct {
	camera    camera.Camera
	rig       camera.Rig
	recording string
	// offset is unknown if it is to be found.
	offset float64
	said   []string
	seen   camera.Availability
}

func (j *videoJob) run(ctx context.Context, p *project.Project, progress site.Progress) error {
	r, err := p.Recording(j.recording)
	if err != nil {
		return err
	}
	search, err := camera.SearchRecording(p, r)
	if err == nil && r.Origin == site.Simulated {
		j.rig.Walk, err = p.Truth(r)
	}
	if err != nil {
		return err
	}
	j.rig.Search = search
	filmed, err := j.rig.FilmTruth(ctx, camera.Filming{Camera: j.camera, Rate: 30, Progress: progress, Warn: func(text string) { j.said = append(j.said, kit.Sentence(text)) }})
	offset := truthfit.Offset{Seconds: j.offset}
	if err == nil && !site.Known(j.offset) {
		progress.Report("Finding the clock offset", site.Unknown)
		offset, err = camera.FindOffset(ctx, filmed.Truth, search)
	}
	if err != nil {
		return err
	}
	j.said = append([]string{filmed.String(), offset.String()}, j.said...)
	j.seen = j.rig.Availability(search.Layout, filmed.Views)
	return camera.StoreTruth(p, r, filmed.Truth, offset)
}
