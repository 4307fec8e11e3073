package serve

import (
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/readers"
)

func (s *service) metrics() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), roomCollector{s})
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
}

// roomCollector reads a snapshot at each scrape. It describes no metrics ahead,
// since a count that is unknown is left out rather than given as zero.
type roomCollector struct{ *service }

func (roomCollector) Describe(chan<- *prometheus.Desc) {}

func (c roomCollector) Collect(out chan<- prometheus.Metric) {
	shot := c.session.Status()
	put := func(name, help string, value float64, labels ...string) {
		kind, fixed := prometheus.GaugeValue, prometheus.Labels{"origin": string(shot.Origin)}
		if strings.HasSuffix(name, "_total") {
			kind = prometheus.CounterValue
		}
		for i := 0; i < len(labels); i += 2 {
			fixed[labels[i]] = strings.ToValidUTF8(labels[i+1], "?")
		}
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("shadowfix_"+name, help, nil, fixed), kind, value)
	}
	yes := map[bool]float64{true: 1}
	put("build_info", "The version that is running.", 1, "version", app.Version)
	put("tracking", "1 while the number of people is known.", yes[shot.Counted()])
	put("storing", "1 unless tracks fail to be stored.", yes[shot.Health.Storing()])
	put("updates_total", "Updates of the tracker.", float64(c.updates.Load()))
	put("tracker_busy_seconds_total", "Time spent inside the tracker.", shot.Tally.Busy.Seconds())
	put("healthy", "1 while the room's health is ok.", yes[shot.Health.Status == live.OK])
	put("alerts", "Incidents that are going on.", float64(len(shot.Alerts)))
	if shot.Counted() {
		put("people", "People in the room.", float64(len(shot.People)))
	}
	for _, z := range shot.Zones {
		if z.Known {
			put("zone_people", "People in a zone.", float64(z.People), "zone", z.Name)
		}
	}
	for _, r := range shot.Readers {
		put("reader_connected", "1 while a reader is connected.", yes[r.State == readers.Connected], "reader", r.Name)
		put("readings_total", "Readings from a reader.", float64(r.Readings), "reader", r.Name)
		put("malformed_messages_total", "Messages from a reader that were skipped.", float64(r.Skipped), "reader", r.Name)
	}
	if p := c.publication; p != nil {
		sent, dropped := p.current.Load().Tally()
		put("broker_connected", "1 while the broker is connected.", yes[p.Connected()])
		put("positions_published_total", "Updates sent to the broker.", float64(sent))
		put("positions_dropped_total", "Updates that the broker was not there to take.", float64(dropped))
	}
}
