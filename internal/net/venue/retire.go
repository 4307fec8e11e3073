package venue

import (
	"context"
	"encoding/json"
	"maps"

	"shadowfix/internal/net/mqttlink"
)

// discoveryMessage returns the room's configuration for Home Assistant, and its topic.
func (p *Publisher) discoveryMessage() (topic string, config discovery) {
	id, config := discover(p.base, p.options.Room)
	return p.options.Discovery + "/device/" + id + "/config", config
}

// noteEarlier takes the configuration that the broker has kept from an earlier run.
func (p *Publisher) noteEarlier(m mqttlink.Message) {
	var earlier discovery
	if m.Retained && json.Unmarshal(m.Payload, &earlier) == nil {
		select {
		case p.earlier <- earlier:
		default:
		}
	}
}

// retire removes the entities that an earlier configuration has and the room
// no longer does, such as a deleted zone's. Home Assistant keeps one that is
// merely left out: it must first come with its platform alone.
func (p *Publisher) retire(ctx context.Context, conn *mqttlink.Conn, earlier discovery) error {
	topic, config := p.discoveryMessage()
	removal := config
	removal.Components = maps.Clone(config.Components)
	for key, c := range earlier.Components {
		if _, kept := config.Components[key]; !kept {
			removal.Components[key] = component{Platform: c.Platform}
		}
	}
	if len(removal.Components) == len(config.Components) {
		return nil
	}
	if err := conn.Publish(ctx, encode(topic, removal, true)); err != nil {
		return err
	}
	return conn.Publish(ctx, encode(topic, config, true))
}
