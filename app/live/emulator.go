package live

import (
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers"
	"shadowfix/readers/llrp"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// emulatorScheme is sim: by way of LLRP. The emulator lives as long as the
// connection, so it can be saved with a project like any other reader.
var emulatorScheme = readers.Scheme{
	Name: "emulator", Title: "Emulated RFID reader", Example: "emulator:" + scenes.Demo,
	Options: append(slices.DeleteFunc(slices.Clone(sim.Scheme.Options), func(o readers.Option) bool { return o.Name == readers.SpeedOption.Name }),
		readers.Option{Name: "maker", Help: "whose extensions it has; plain gives no phase", Default: string(emulator.Impinj),
			Choices: []string{string(emulator.Impinj), string(emulator.Zebra), string(emulator.Plain)}}),
	Open: func(u *url.URL) (readers.Source, error) {
		scene, err := sim.Load(readers.Path(u))
		if err != nil {
			return nil, err
		}
		return emulate(scene, u)
	},
}

// emulated is a simulated room behind an emulator, and a client of that. It
// takes directions and knows the truth as the room does.
type emulated struct {
	*sim.Source
	url *url.URL
	// name is the prefix of the antennas' ids, which LLRP does not carry.
	name string
}

func emulate(scene sim.Scene, u *url.URL) (readers.Source, error) {
	room, err := sim.Open(scene, u)
	s, nodes := &emulated{Source: room, url: u}, scene.Layout().Nodes
	if i := slices.IndexFunc(nodes, func(n site.Node) bool { return n.Kind == site.Antenna }); i >= 0 {
		s.name = nodes[i].ID[:max(strings.LastIndexByte(nodes[i].ID, ':'), 0)]
	}
	return s, err
}

// Run implements readers.Source.
func (s *emulated) Run(ctx context.Context, sink readers.Sink) error {
	e, err := emulator.Listen(ctx, "127.0.0.1:0", s.Source, emulator.Options{Maker: emulator.Maker(s.url.Query().Get("maker"))})
	if errors.Is(err, context.Canceled) {
		return nil
	}
	if err != nil {
		return err
	}
	// The emulator outlives the client, so that the client can take its leave.
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	both, ctx := errgroup.WithContext(ctx)
	both.Go(func() error { return e.Serve(serving) })
	both.Go(func() error {
		defer stop()
		u, err := url.Parse(e.URL() + "?name=" + url.QueryEscape(s.name))
		if err != nil {
			return err
		}
		client, err := llrp.Scheme.Source(u)
		if err != nil {
			return err
		}
		return client.Run(ctx, sink)
	})
	return both.Wait()
}

// EmulatorURL returns the emulated reader that suits the site: one that reads
// the site's own tags if it has any placed or planned, and otherwise the demo's.
func EmulatorURL(p *project.Project) string {
	layout := AsBuilt(p.Layout())
	demo, _ := sim.Load(scenes.Demo) // built in
	index := site.NewIndex(demo.Layout().Nodes)
	own := slices.ContainsFunc(layout.Nodes, func(n site.Node) bool {
		return n.Kind == site.Tag && n.Placed() && emulator.CanRead(n) && index.Find(n.ID) < 0
	})
	if own && slices.ContainsFunc(layout.Nodes, func(n site.Node) bool { return n.Kind == site.Antenna && n.Placed() && emulator.CanRead(n) }) {
		return emulatedSite
	}
	return emulatorScheme.Example
}

// Emulate serves a scene as an LLRP reader until ctx ends. It calls ready with
// the reader's URL and its room once clients can connect.
func Emulate(ctx context.Context, scene sim.Scene, seed uint64, address string, maker emulator.Maker, ready func(url string, room readers.Steerable)) error {
	room := sim.NewSource(scene, 1, seed)
	e, err := emulator.Listen(ctx, address, room, emulator.Options{Maker: maker})
	if errors.Is(err, emulator.ErrAddress) {
		return app.Mistake(err)
	}
	if err != nil {
		return err
	}
	ready(e.URL(), room)
	return e.Serve(ctx)
}

// EmptyRoom sends everyone out of the session's simulated rooms, so that a
// baseline can be recorded, or with false lets their own people in again.
func (s *Session) EmptyRoom(empty bool) error {
	err := app.Mistake(errors.New("only the room of a sim: or emulator: reader can be emptied from here; for 'simulate --llrp', use its --steer"))
	for _, f := range s.feeds {
		if room, ok := f.Source.(readers.Steerable); ok {
			if err = nil; empty {
				room.Clear()
			} else {
				room.Resume()
			}
		}
	}
	return err
}

// RoomEmptied reports whether everyone has been sent out of a simulated room, by whomever.
func (s *Session) RoomEmptied() bool {
	return slices.ContainsFunc(s.feeds, func(f *feed) bool {
		room, ok := f.Source.(interface{ Emptied() bool })
		return ok && room.Emptied()
	})
}
