//go:build unix && cgo

package serial_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/kittest"
	"shadowfix/internal/testkit/readertest"
	"shadowfix/readers"
	"shadowfix/readers/serial"
	"shadowfix/site"
)

// bench is simulated boards, and a session that reads them on their own time.
type bench struct {
	*kittest.Kit
	tb      testing.TB
	project *project.Project
	session *live.Session
	boards  *serial.Kit

	mu    sync.Mutex
	heard []site.Reading
}

// unhurried makes a session wait for its tracker, as the boards run faster than the clock.
type unhurried struct{ readers.Source }

func (unhurried) Origin() site.Origin { return site.Simulated }

func newBench(tb testing.TB, boards int, seed uint64) *bench {
	b := &bench{Kit: kittest.Start(tb, boards, seed), tb: tb}
	source, err := readertest.Open(serial.Scheme, "serial://"+b.Port)
	expect.NoError(tb, err)
	serial.SetClock(source, b.Arrival)
	b.project, err = project.Create(filepath.Join(tb.TempDir(), "room"+project.Extension))
	expect.NoError(tb, err)
	tb.Cleanup(func() { _ = b.project.Close() })
	expect.NoError(tb, b.project.SetLayout(kittest.Room(boards).Layout()))
	b.boards, b.session = serial.KitOf(source), live.SessionOf(b.project, live.Reader{Name: "kit", Source: unhurried{source}})
	b.session.OnReadings(func(batch []site.Reading) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.heard = append(b.heard, batch...)
	})
	b.session.Start()
	b.says(" baud")
	return b
}

func (b *bench) says(words string) {
	b.tb.Helper()
	expect.Eventually(b.tb, words, func() bool {
		r := b.session.Status().Readers[0]
		return r.State == readers.Connected && strings.Contains(r.Detail+strings.Join(r.Warnings, " "), words)
	})
}

// rates lets time pass, and returns each link's readings a second in that time.
func (b *bench) rates(seconds float64) map[site.Link]float64 {
	// The frame that is going on belongs to the time before, and the last one's reports come a frame late.
	from := b.Now + 0.12
	b.Run(seconds + 0.36)
	b.Drain()
	b.mu.Lock()
	defer b.mu.Unlock()
	rates := map[site.Link]float64{}
	for _, r := range b.heard {
		if r.T >= from && r.T < from+seconds {
			rates[r.Link()] += 1 / seconds
		}
	}
	b.heard = nil
	return rates
}

// expectLinks checks that just the given boards hear each other, each at least so often, and returns the least rate.
func (b *bench) expectLinks(when string, rates map[site.Link]float64, boards []int, often float64) (least float64) {
	b.tb.Helper()
	least = math.Inf(1)
	for _, tx := range boards {
		for _, rx := range boards {
			if tx != rx {
				least = min(least, rates[site.Link{Tx: kittest.ID(tx), Rx: kittest.ID(rx)}])
			}
		}
	}
	if want := len(boards) * (len(boards) - 1); least < often || len(rates) != want {
		b.tb.Errorf("%s, %d links of %d are heard, and the slowest %.2f times a second", when, len(rates), want, least)
	}
	return least
}

// order lets time pass until the boards have obeyed.
func (b *bench) order(give func(context.Context) error) {
	b.tb.Helper()
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		err = give(b.tb.Context())
	}()
	for limit := b.Now + 120; b.Now < limit; b.Drain() {
		select {
		case <-done:
			expect.NoError(b.tb, err)
			return
		default:
			b.Run(0.1)
		}
	}
	b.tb.Fatal("the boards did not obey")
}

func span(from, to int) (boards []int) {
	for i := from; i < to; i++ {
		boards = append(boards, i)
	}
	return boards
}

func ids(boards []int) (names []string) {
	for _, i := range boards {
		names = append(names, kittest.ID(i))
	}
	return names
}

// walk records a baseline through twelve boards and tracks a walker. It returns
// the slowest link's rate, the RMSE in metres, and the share of updates with just one person.
func walk(tb testing.TB, seed uint64, seconds float64) (rate, rmse, found float64) {
	const boards = 12
	b, room := newBench(tb, boards, seed), kittest.Room(boards)
	room.Seed = seed
	b.Play(room.WithPeople().Take(20, seed))
	b.PowerAll()
	b.Run(2)
	b.Drain()
	expect.NoError(tb, b.session.Record(live.Record{Name: "empty", Role: site.Baseline}))
	rate = b.expectLinks("in the empty room", b.rates(15), span(0, boards), 2)
	_, err := b.session.StopRecording()
	expect.NoError(tb, err)
	b.says("kit 0, 12 boards")

	var updates []site.Update
	b.session.OnUpdate(func(u site.Update) {
		b.mu.Lock()
		defer b.mu.Unlock()
		updates = append(updates, u)
	})
	b.session.Track(project.TrackOptions{Baseline: "empty"})
	expect.Eventually(tb, "an empty map", func() bool {
		b.Run(0.1)
		b.Drain()
		return b.session.Snapshot().Showing == live.Nobody
	})
	take, began := room.Take(seconds, seed+1), b.Now
	b.Play(take)
	rate = min(rate, b.expectLinks("with a walker", b.rates(seconds-0.6), span(0, boards), 2))
	expect.Eventually(tb, "a person on the map", func() bool {
		b.Run(0.1)
		b.Drain()
		return b.session.Snapshot().Showing == live.People
	})
	if skipped := b.session.Status().Readers[0].Skipped; skipped > 0 {
		tb.Errorf("%d lines were skipped", skipped)
	}
	expect.NoError(tb, b.session.Close())

	var squares, placed, alone, all float64
	truth := take.Truth()
	for _, u := range updates {
		there := truth.Present(nil, u.T-began)
		if u.T < began || u.T > began+seconds || len(there) == 0 {
			continue
		}
		if all++; len(u.People) == 1 {
			alone++
		}
		for _, person := range u.People {
			squares, placed = squares+math.Pow(person.Dist(there[0].Point), 2), placed+1
		}
	}
	return rate, math.Sqrt(squares / placed), alone / all
}

func TestTwelveBoardsPutAWalkerOnTheMap(t *testing.T) {
	t.Parallel()
	rate, rmse, found := walk(t, 1, 25)
	if t.Logf("slowest link %.2f/s, RMSE %.2f m, found %.0f%%", rate, rmse, 100*found); !(rmse <= 0.4 && found >= 0.9) {
		t.Error("the walker must be tracked to 0.4 m, nine times in ten")
	}
}

// BenchmarkKit gives the worst figures of five rooms, each with a minute's walk.
func BenchmarkKit(b *testing.B) {
	slowest, worst, fewest := math.Inf(1), 0.0, 1.0
	for b.Loop() {
		for seed := range uint64(5) {
			rate, rmse, found := walk(b, 10*seed+2, 60)
			slowest, worst, fewest = min(slowest, rate), max(worst, rmse), min(fewest, found)
		}
	}
	b.ReportMetric(slowest, "readings/link/s")
	b.ReportMetric(worst, "m-RMSE")
	b.ReportMetric(100*fewest, "%-found")
}

func TestAnyBoardMayDieAndComeBack(t *testing.T) {
	t.Parallel()
	const boards = 12
	b := newBench(t, boards, 2)
	b.PowerAll()
	b.Run(2)
	for dead := range boards {
		b.Plug((dead + 5) % boards)
		b.Power(dead, false)
		rest := slices.Delete(span(0, boards), dead, dead+1)
		b.expectLinks("in the 2 s after "+kittest.ID(dead)+" died", b.rates(2), rest, 2)
		if dead == 0 {
			b.expectLinks("while its turn is given away", b.rates(2), rest, 2)
			b.says("11 boards")
		}
		b.Power(dead, true)
		b.Run(1)
	}
	b.expectLinks("with all back", b.rates(2), span(0, boards), 2)
}

func TestBoardsFindEachOtherHoweverFarOutOfStep(t *testing.T) {
	t.Parallel()
	b := newBench(t, 2, 3)
	b.Power(0, true)
	b.Run(2)
	b.says("hears no other")
	// At 120 and 240 ms the two never share a channel, and change channel at the same moment.
	for lateMS := 20; lateMS <= 360; lateMS += 20 {
		b.Power(1, false)
		b.Power(0, false)
		b.Step(50)
		b.Power(0, true)
		b.Step(lateMS)
		b.Power(1, true)
		b.Run(2)
		b.expectLinks(fmt.Sprintf("2 s after starting %d ms apart", lateMS), b.rates(2), span(0, 2), 2)
	}
}

func TestTheLargestKitFitsItsSerialPort(t *testing.T) {
	t.Parallel()
	b := newBench(t, serial.MostBoards, 4)
	b.PowerAll()
	b.Run(2)
	b.expectLinks("with sixteen boards", b.rates(12), span(0, serial.MostBoards), 2)
}

func TestOneBoardBlinks(t *testing.T) {
	t.Parallel()
	b := newBench(t, 4, 5)
	b.PowerAll()
	b.rates(2)
	for _, chosen := range []int{2, 0} {
		b.order(func(ctx context.Context) error { return b.boards.Blink(ctx, kittest.ID(chosen)) })
		clear(b.Flashes)
		b.rates(1)
		for i, flashes := range b.Flashes {
			if flashes > 0 != (i == chosen) {
				t.Errorf("with board %d chosen, the LEDs flashed %v times", chosen, b.Flashes)
			}
		}
	}
	if err := b.boards.Blink(t.Context(), "esp-123456"); err == nil {
		t.Error("a board that is not there blinked")
	}
}

func TestTwoKitsAreKeptApart(t *testing.T) {
	t.Parallel()
	b := newBench(t, 8, 6)
	b.PowerAll()
	b.Run(2)
	b.expectLinks("as one kit", b.rates(2), span(0, 8), 2)
	b.order(func(ctx context.Context) error { return b.boards.Renumber(ctx, 7, ids(span(4, 8))) })
	b.order(func(ctx context.Context) error { return b.boards.Renumber(ctx, 3, ids(span(0, 4))) })
	// The numbers outlast a power cut.
	for board := range 8 {
		b.Power(board, false)
	}
	b.PowerAll()
	b.Run(2)
	b.expectLinks("in the first kit", b.rates(3), span(0, 4), 2)
	b.says("kit 3, 4 boards")
	b.Plug(6)
	b.expectLinks("in the second kit", b.rates(3), span(4, 8), 2)
	b.says("kit 7, 4 boards")
}
