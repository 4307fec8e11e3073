package venue

import (
	"strings"
	"testing"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/site"
)

func TestARenamedZoneIsRemovedFromHomeAssistant(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	before := layout
	before.Zones = []site.Zone{{Name: "Stamps", Outline: corner}}
	id, config := discover("shadowfix/hall", Describe("Hall", site.Simulated, 5, before))
	broker.Publish(encode("homeassistant/device/"+id+"/config", config, true))
	feed := broker.Subscribe("homeassistant/#")
	startRoom(t, broker.Link(), "Hall")
	feed.Await("the zone with its platform alone", func(m mqttlink.Message) bool {
		return strings.Contains(string(m.Payload), `"zone_stamps":{"platform":"sensor"}`) && strings.Contains(string(m.Payload), "Old coins")
	})
	feed.Await("a configuration without it", func(m mqttlink.Message) bool { return !strings.Contains(string(m.Payload), "zone_stamps") })
}
