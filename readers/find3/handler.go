package find3

import (
	"encoding/json"
	"fmt"
	"hash/maphash"
	"io"
	"net/http"
	"strconv"
	"sync"
	"time"

	"shadowfix/internal/net/capture"
	"shadowfix/readers"
	"shadowfix/readers/internal/message"
)

// maxDevices bounds what is remembered of the last scans.
const maxDevices = 4096

type handler struct {
	feed   *readers.Feed
	family string
	tap    *capture.Tap

	mu   sync.Mutex
	seed maphash.Seed
	// lastWiFi holds a hash of each device's last Wi-Fi scan.
	lastWiFi map[string]uint64
}

func newHandler(feed *readers.Feed, family string, tap *capture.Tap) http.Handler {
	h := &handler{feed: feed, family: family, tap: tap, seed: maphash.MakeSeed(), lastWiFi: map[string]uint64{}}
	routes := http.NewServeMux()
	routes.HandleFunc("POST /data", h.submit(message.ParseScan))
	routes.HandleFunc("POST /passive", h.submit(message.ParseScan))
	routes.HandleFunc("POST /learn", h.submit(message.ParseFingerprint))
	routes.HandleFunc("POST /track", h.submit(message.ParseFingerprint))
	routes.HandleFunc("GET /ping", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "pong") })
	routes.HandleFunc("GET /now", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, time.Now().UnixMilli()) })
	return routes
}

// parser reads the body of one kind of submission.
type parser func(body []byte) (message.Scan, error)

func (h *handler) submit(parse parser) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		h.answer(w, h.take(request.Pattern, http.MaxBytesReader(w, request.Body, readers.MaxMessage), parse))
	}
}

func (h *handler) answer(w http.ResponseWriter, err error) {
	code, text := http.StatusOK, "posted data"
	if err != nil {
		h.feed.Skip(err)
		code, text = http.StatusBadRequest, err.Error()
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_ = json.NewEncoder(w).Encode(struct { // A phone that has gone needs no answer.
		Message string `json:"message"`
		Success bool   `json:"success"`
	}{text, code == http.StatusOK})
}

func (h *handler) take(route string, in io.Reader, parse parser) error {
	body, err := io.ReadAll(in)
	h.tap.Text(capture.Received, route, body)
	if err != nil {
		return fmt.Errorf("it was cut short, or is larger than the limit of %d MiB", readers.MaxMessage>>20)
	}
	s, err := parse(body)
	if err != nil {
		return err
	}
	if h.family != "" && s.Family != h.family {
		return fmt.Errorf("its family %.60q is not the one taken here", s.Family)
	}
	if h.repeats(s) {
		s.Sensors.WiFi = nil
		h.feed.Warn("cached", strconv.Quote(s.Device)+" has sent old Wi-Fi scans again, which were left out. On Android, switch off Wi-Fi scan throttling in the developer options.")
	}
	h.feed.Deliver(s.Readings(readers.Now()))
	return nil
}

// fewestToCompare is how many access points must agree to the dB before it is no chance.
const fewestToCompare = 3

// repeats reports whether the Wi-Fi part of s is the device's last one again.
// Android hands an app the old result when it scans too often.
func (h *handler) repeats(s message.Scan) bool {
	if len(s.Sensors.WiFi) < fewestToCompare {
		return false
	}
	sum := maphash.String(h.seed, fmt.Sprint(s.Sensors.WiFi)) // Maps print in key order.
	h.mu.Lock()
	defer h.mu.Unlock()
	last, known := h.lastWiFi[s.Device]
	if !known && len(h.lastWiFi) == maxDevices {
		clear(h.lastWiFi)
	}
	h.lastWiFi[s.Device] = sum
	return known && last == sum
}
