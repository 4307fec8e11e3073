package readers

import (
	"testing"

	"shadowfix/site"
)

type countingSink struct {
	readings int
	health   Health
}

func (s *countingSink) Readings(batch []site.Reading) { s.readings += len(batch) }
func (s *countingSink) Health(h Health)               { s.health = h }

func TestReadingsPastTheRateLimitAreCountedAndSkipped(t *testing.T) {
	var sink countingSink
	feed := NewFeed(&sink, "")
	feed.Deliver(make([]site.Reading, 10))
	feed.Deliver(make([]site.Reading, maxRate+1))
	if sink.readings != 10 || sink.health.Skipped != 1 || len(sink.health.Warnings) != 1 {
		t.Errorf("%d readings passed, with health %+v", sink.readings, sink.health)
	}
}
