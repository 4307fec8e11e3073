package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/firmware"
	"shadowfix/readers"
	"shadowfix/readers/serial"
	"shadowfix/site"
)

const (
	// orderPatience is how long boards may take to obey.
	orderPatience = 10 * time.Second
	// rollCall is how long it takes to hear from every board of a kit.
	rollCall = 2 * time.Second
)

// FirmwareName is what the kit's program must be called on a board.
const FirmwareName = firmware.Name

// WriteFirmware writes the program that every board of a kit runs.
func WriteFirmware(w io.Writer) error {
	_, err := io.WriteString(w, firmware.Program)
	return err
}

// NoPorts is what to say when there is no serial port.
const NoPorts = "This computer has no serial port. Plug a board in with a cable that carries data, and not only power."

// SerialPorts lists this computer's serial ports.
func SerialPorts() ([]serial.Port, error) { return serial.Ports() }

// Kit is the ESP32 boards that are heard through one serial port.
type Kit struct{ boards *serial.Kit }

// Kits returns those of the session's serial ports that have a board plugged in.
func (s *Session) Kits() (kits []Kit) {
	for _, f := range s.feeds {
		if k := (Kit{serial.KitOf(f.Source)}); k.boards != nil && k.heard() {
			kits = append(kits, k)
		}
	}
	return kits
}

// Boards returns the kit's number and its boards.
func (k Kit) Boards() (number int, boards []serial.Board) { return k.boards.Boards(readers.Now()) }

func (k Kit) heard() bool {
	_, boards := k.Boards()
	return len(boards) > 0
}

func boardID(text string) (string, error) {
	if id, ok := serial.BoardID(text); ok {
		return id, nil
	}
	return "", app.Mistake(fmt.Errorf("a board's id looks like esp-a1b2c3, not %q", text))
}

// Blink has one board flash its LED for ten seconds, and returns once it does.
func (k Kit) Blink(ctx context.Context, board string) error {
	id, err := boardID(board)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, orderPatience)
	defer cancel()
	return k.boards.Blink(ctx, id)
}

// Renumber moves boards, or with none named all that are heard, to the kit of
// that number. It returns how many they were.
func (k Kit) Renumber(ctx context.Context, number int, boards ...string) (int, error) {
	if number < 0 || number > serial.MaxKitNumber {
		return 0, app.Mistake(fmt.Errorf("a kit's number is from 0 to %d, not %d", serial.MaxKitNumber, number))
	}
	var ids []string
	for _, board := range boards {
		id, err := boardID(board)
		if err != nil {
			return 0, err
		}
		ids = append(ids, id)
	}
	_, heard := k.Boards()
	for _, b := range heard {
		if len(boards) == 0 && b.Silent == 0 {
			ids = append(ids, b.ID)
		}
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	ctx, cancel := context.WithTimeout(ctx, orderPatience)
	defer cancel()
	return len(ids), k.boards.Renumber(ctx, number, ids)
}

// WithKit opens a serial port, given by its name or its URL, waits until the
// boards behind it have been heard, and runs work.
func WithKit(ctx context.Context, port string, work func(Kit) error) error {
	if !strings.Contains(port, "://") && !strings.HasPrefix(port, serial.Scheme.Name+":") {
		port = ReaderForm{Scheme: serial.Scheme, Address: port}.URL()
	}
	if _, scheme, err := parseReader(port); err != nil || scheme.Name != serial.Scheme.Name {
		return app.Mistake(errors.New("a kit is on a serial port, such as /dev/ttyUSB0 or COM3; 'shadowfix readers ports' lists them"))
	}
	r, err := OpenReader(nil, port)
	if err != nil {
		return err
	}
	listening, stop := context.WithCancel(ctx)
	var health lastHealth
	ended := make(chan error, 1)
	go func() {
		defer stop()
		ended <- r.Source.Run(listening, &health)
	}()
	k, began := Kit{serial.KitOf(r.Source)}, time.Now()
	// Opening the port restarts many boards, so the first report takes a while.
	for !k.heard() && readers.Sleep(listening, 50*time.Millisecond) {
		if waited := time.Since(began); waited > testPatience || waited > testRetries && health.get().State != readers.Connected {
			break
		}
	}
	if h := health.get(); k.heard() && readers.Sleep(listening, rollCall) {
		err = work(k)
	} else {
		err = fmt.Errorf("no board of a kit is heard: %s", strings.Join(append([]string{h.Detail}, h.Warnings...), ". "))
	}
	stop()
	if failure := errors.Join(<-ended, ctx.Err()); failure != nil {
		return failure
	}
	return err
}

// lastHealth is a sink that wants no readings.
type lastHealth struct {
	atomic.Pointer[readers.Health]
}

func (*lastHealth) Readings([]site.Reading) {}

func (l *lastHealth) Health(h readers.Health) { l.Store(&h) }

func (l *lastHealth) get() readers.Health { return *cmp.Or(l.Load(), &readers.Health{}) }

// BindBoard makes a board the radio that the site has under another id: one
// that was planned, or a board that it replaces.
func BindBoard(p *project.Project, board, radio string) error {
	id, err := boardID(board)
	if err != nil {
		return err
	}
	var refusal error
	err = p.EditLayout(func(l *site.Layout) {
		switch at, own := l.Find(radio), l.Find(id); {
		case at < 0 || l.Nodes[at].Kind != site.Radio:
			refusal = fmt.Errorf("the site has no radio %q", radio)
		case own == at:
		case own >= 0 && l.Nodes[own].Placed():
			// Two boards were mixed up, and change places.
			l.Nodes[own].ID, l.Nodes[at].ID = l.Nodes[at].ID, id
		default:
			if l.Nodes[at].ID = id; own >= 0 {
				l.Nodes = slices.Delete(l.Nodes, own, own+1)
			}
		}
	})
	return errors.Join(refusal, err)
}
