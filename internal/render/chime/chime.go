// Package chime makes short sounds that carry across a room. It hands a WAV to
// the system's own player, so it needs no audio library to build.
package chime

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"os"
	"os/exec"
	"runtime"
	"time"
)

// Tune is a series of notes, in Hz.
type Tune []float64

// The tunes differ in shape, so that they can be told apart without looking.
var (
	// Tick marks each of the last seconds of a countdown.
	Tick = Tune{880}
	// Begin rises: recording has started.
	Begin = Tune{880, 1320}
	// Done falls: there is enough, so move on.
	Done = Tune{1320, 1047, 880}
	// Trouble is low: look at the screen.
	Trouble = Tune{330, 330, 330}
	// Alarm swings: go and look.
	Alarm = Tune{988, 740, 988, 740, 988, 740}
)

const (
	rate        = 22_050 // samples a second
	noteSeconds = 0.16
	patience    = 3 * time.Second
)

// Play returns when the tune has been played. Where no player works, it writes
// the bell character to terminal.
func (t Tune) Play(ctx context.Context, terminal io.Writer) {
	if !t.play(ctx) && ctx.Err() == nil {
		_, _ = terminal.Write([]byte{'\a'}) // there is nothing left to fall back on
	}
}

func (t Tune) play(ctx context.Context) bool {
	file, err := os.CreateTemp("", "shadowfix-*.wav")
	if err != nil {
		return false
	}
	defer os.Remove(file.Name())
	_, err = file.Write(t.wav())
	if file.Close() != nil || err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for _, command := range players(file.Name()) {
		player := exec.CommandContext(ctx, command[0], command[1:]...)
		player.Env = append(os.Environ(), "SHADOWFIX_SOUND="+file.Name())
		if player.Run() == nil {
			return true
		}
	}
	return false
}

func players(path string) [][]string {
	switch runtime.GOOS {
	case "darwin":
		return [][]string{{"afplay", path}}
	case "windows":
		return [][]string{{"powershell", "-NoProfile", "-Command", "(New-Object Media.SoundPlayer $env:SHADOWFIX_SOUND).PlaySync()"}}
	}
	return [][]string{{"paplay", path}, {"pw-play", path}, {"aplay", "-q", path}}
}

// wav returns the tune as 16-bit mono PCM.
func (t Tune) wav() []byte {
	const perNote = int(rate * noteSeconds)
	le, size := binary.LittleEndian, uint32(2*perNote*len(t))
	out := le.AppendUint32([]byte("RIFF"), 36+size)
	out = le.AppendUint32(append(out, "WAVEfmt "...), 16)
	out = le.AppendUint16(le.AppendUint16(out, 1), 1)         // PCM, one channel
	out = le.AppendUint32(le.AppendUint32(out, rate), 2*rate) // samples and bytes a second
	out = le.AppendUint16(le.AppendUint16(out, 2), 16)        // bytes and bits a sample
	out = le.AppendUint32(append(out, "data"...), size)
	for _, hertz := range t {
		for i := range perNote {
			swell := min(4*math.Sin(math.Pi*float64(i)/float64(perNote)), 1) // a note that starts at once clicks
			out = le.AppendUint16(out, uint16(int16(24_000*swell*math.Sin(2*math.Pi*hertz*float64(i)/rate))))
		}
	}
	return out
}
