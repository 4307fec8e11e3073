package program

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"shadowfix/site"
	"shadowfix/trackers"
)

// tracker passes readings to a program, and waits for its answer at each update.
type tracker struct {
	ctx  context.Context
	name string
	// dir holds the files that the setup names.
	dir      string
	process  *process
	patience time.Duration
	// declares is true until the program's declaration has gone by.
	declares bool

	pending pending
	// unsent starts as the setup, which goes with the first update.
	unsent []byte
	people []site.Estimate
	err    error
	closed bool
}

func newTracker(ctx context.Context, name string, words []string, declares bool, setup trackers.Setup) (_ trackers.Tracker, err error) {
	t := &tracker{
		ctx: ctx, name: name, declares: declares, pending: pending{spell: newSpeller(setup.Layout)},
		patience: time.Duration(setup.Params.Real(timeout.Name) * float64(time.Second)),
	}
	if t.dir, err = os.MkdirTemp("", "shadowfix-method-"); err != nil {
		return nil, err
	}
	if t.unsent, err = setupLine(ctx, t.dir, setup); err != nil {
		return nil, errors.Join(fmt.Errorf("writing the baseline and the training for %s: %w", name, err), os.RemoveAll(t.dir))
	}
	if t.process, err = start(ctx, words, os.Stderr); err != nil {
		return nil, errors.Join(fmt.Errorf("%s %w", name, err), os.RemoveAll(t.dir))
	}
	return t, nil
}

func (t *tracker) Observe(r site.Reading)  { t.pending.observe(r) }
func (t *tracker) Move(step site.Odometry) { t.pending.move(step) }
func (t *tracker) Err() error              { return t.err }

func (t *tracker) Update(now float64) []site.Estimate {
	if t.err != nil {
		return nil
	}
	line, err := t.exchange(t.pending.flush(t.unsent, now))
	if err == nil {
		if t.people, err = parseAnswer(line, t.people[:0]); err != nil && isDeclaration(line) {
			err = fmt.Errorf("a program must declare itself once, within %v and before it reads anything", declareWithin)
		}
		if err != nil {
			err = fmt.Errorf("answered %s to the update at t = %s: %w", quote(line), site.Clock{}.Format(now), err)
		}
	} else {
		err = t.explain(err, "the update at t = "+site.Clock{}.Format(now))
	}
	if err != nil {
		t.fail(err)
	}
	return t.people
}

// exchange writes while it reads, so that neither side can block the other for good.
func (t *tracker) exchange(message []byte) (answer []byte, err error) {
	deadline, written := time.NewTimer(t.patience), make(chan struct{})
	defer deadline.Stop()
	go func() {
		_, _ = t.process.input.Write(message) // a program that has gone shows in its output
		close(written)
	}()
	if answer, err = t.next(deadline.C); err != nil {
		return nil, err
	}
	select {
	case <-written:
		t.unsent = message[:0]
		return answer, nil
	case <-deadline.C:
		return nil, fmt.Errorf("wrote %s without reading its input", quote(answer))
	}
}

// next returns the next line that is not the declaration.
func (t *tracker) next(deadline <-chan time.Time) ([]byte, error) {
	line, err := t.process.readLine(deadline)
	if first := t.declares; first && err == nil {
		if t.declares = false; isDeclaration(line) {
			return t.process.readLine(deadline)
		}
	}
	return line, err
}

// explain says why there was no answer.
func (t *tracker) explain(err error, to string) error {
	switch {
	case errors.Is(err, errTimeout):
		return fmt.Errorf("did not answer %s within %v; it must flush its output after each line, and the parameter timeout allows it longer", to, t.patience)
	case !errors.Is(err, errEnded):
		return err
	case !t.process.exited():
		return fmt.Errorf("closed its output before it answered %s", to)
	case t.process.status != nil:
		return fmt.Errorf("crashed (%w) before it answered %s", t.process.status, to)
	}
	return fmt.Errorf("ended before it answered %s", to)
}

// fail ends the program, and quotes the last of its standard error.
func (t *tracker) fail(err error) {
	t.process.kill()
	if t.err, t.people = t.ctx.Err(), nil; t.err != nil {
		return
	}
	if t.err = fmt.Errorf("%s %w", t.name, err); t.process.said.String() != "" {
		t.err = fmt.Errorf("%w. It said: %s", t.err, &t.process.said)
	}
}

// Close closes the program's input, and gives it a moment to end by itself.
func (t *tracker) Close() error {
	if t.closed {
		return t.err
	}
	t.closed = true
	defer os.RemoveAll(t.dir)
	defer t.process.kill()
	if t.err != nil {
		return t.err
	}
	deadline := time.After(min(t.patience, 5*time.Second))
	go func() {
		_, _ = t.process.input.Write(t.unsent) // the setup, if there was never an update
		_ = t.process.input.Close()
	}()
	switch line, err := t.next(deadline); {
	case err == nil:
		t.fail(fmt.Errorf("wrote more lines than there were updates, so its answers are out of step; the first left over is %s", quote(line)))
	case errors.Is(err, errEnded) && t.process.exited() && t.process.status != nil:
		t.fail(fmt.Errorf("crashed (%w) at the end of its input", t.process.status))
	}
	return t.err
}
