package emulator

import (
	"errors"
	"slices"

	"shadowfix/readers/llrp/internal/wire"
)

// specState is where the ROSpec stands, in the standard's words.
type specState int

const (
	absent specState = iota
	disabled
	inactive
	active
)

var errUnsupported = wire.Status{Code: wire.UnsupportedMessage, Description: "the emulator does not know this message"}

func refusal(why string) error { return wire.Status{Code: wire.FieldError, Description: why} }

// answer carries out a request and responds.
func (e *Emulator) answer(c *client, m wire.Message) {
	switch m.Type {
	case wire.KeepaliveAck, wire.EnableEventsAndReports:
		return
	case wire.GetReport:
		c.send(wire.Report, m.ID)
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	before := e.specState
	body, err := e.obey(c, m)
	var status wire.Status
	if err != nil && !errors.As(err, &status) {
		status = wire.Status{Code: wire.ParameterError, Description: err.Error()}
	}
	if status == errUnsupported {
		c.send(wire.ErrorMessage, m.ID, status.Encode)
		return
	}
	if e.specState != active {
		c.inventory.stop()
	}
	c.send(m.Type.Response(), m.ID, status.Encode, body)
	if e.specState == active && before != active {
		e.restart()
	}
}

func (e *Emulator) obey(c *client, m wire.Message) (wire.Body, error) {
	switch m.Type {
	case wire.GetCapabilities:
		return e.radio.Encode, nil
	case wire.GetConfig:
		return e.config().Encode, nil
	case wire.SetConfig:
		stored := e.stored
		if err := stored.Set(m.Body); err != nil {
			return nil, err
		}
		if stored.Sensitivity > len(e.radio.Sensitivities) {
			return nil, refusal("no such sensitivity")
		}
		stored.Ports = nil
		e.stored = stored
		c.setKeepalive(stored.Keepalive())
		return nil, nil
	case wire.ImpinjEnableExtensions:
		if c.extended = e.radio.Maker == wire.Impinj; c.extended {
			return nil, nil
		}
	case wire.AddROSpec:
		return nil, e.add(c, m.Body)
	case wire.DeleteROSpec, wire.EnableROSpec, wire.DisableROSpec, wire.StartROSpec, wire.StopROSpec:
		return nil, e.move(m)
	case wire.GetROSpecs:
		if e.specState != absent {
			return e.spec.Encode, nil
		}
		return nil, nil
	case wire.DeleteAccessSpec, wire.DisableAccessSpec, wire.GetAccessSpecs:
		return nil, nil
	}
	return nil, errUnsupported
}

func (e *Emulator) config() wire.Config {
	c := e.stored
	for port := 1; port <= e.radio.Antennas; port++ {
		c.Ports = append(c.Ports, wire.Port{Number: port, Connected: e.connected(port)})
	}
	return c
}

func (e *Emulator) connected(port int) bool { return e.radio.fitted[port] && !e.unplugged[port] }

func (e *Emulator) add(c *client, body []byte) error {
	spec, err := wire.DecodeROSpec(body)
	switch {
	case err != nil:
		return err
	case e.specState != absent:
		return refusal("the reader holds one ROSpec, and has one")
	case spec.ID == wire.AllSpecs || len(spec.Antennas) == 0:
		return refusal("a ROSpec needs an id and antennas")
	case slices.Max(spec.Antennas) > e.radio.Antennas:
		return refusal("no such antenna")
	case spec.Power > len(e.radio.Powers):
		return refusal("no such transmit power")
	case spec.Sensitivity > len(e.radio.Sensitivities):
		return refusal("no such sensitivity")
	case spec.HasMode && !slices.ContainsFunc(e.radio.Modes, func(m wire.Mode) bool { return m.ID == spec.Mode }):
		return refusal("no such mode")
	case spec.Extensions != 0 && spec.Extensions != e.radio.Maker, spec.Extensions == wire.Impinj && !c.extended:
		return refusal("unknown custom parameter")
	}
	if e.selection, err = wire.DecodeSelection(body); err != nil {
		return err
	}
	e.selection.FineRSSI, e.selection.Doppler = e.selection.FineRSSI && c.extended, e.selection.Doppler && c.extended
	e.spec, e.specState = spec, disabled
	return nil
}

// move takes the ROSpec from one state to another.
func (e *Emulator) move(m wire.Message) error {
	id, err := wire.DecodeSpecID(m.Body)
	switch {
	case err != nil:
		return err
	case id != wire.AllSpecs && (e.specState == absent || id != e.spec.ID):
		return refusal("no such ROSpec")
	case m.Type == wire.StartROSpec && e.specState != inactive:
		return refusal("the ROSpec is not enabled, or has started")
	case m.Type == wire.StopROSpec && e.specState != active:
		return refusal("the ROSpec has not started")
	case m.Type == wire.DeleteROSpec, e.specState == absent:
		e.specState = absent
	case m.Type == wire.DisableROSpec:
		e.specState = disabled
	case m.Type == wire.StopROSpec:
		e.specState = inactive
	case m.Type == wire.StartROSpec, e.spec.Immediate:
		e.specState = active
	default:
		e.specState = max(e.specState, inactive)
	}
	return nil
}
