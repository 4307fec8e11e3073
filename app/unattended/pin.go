package unattended

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
)

const (
	shortestPIN, longestPIN = 4, 12
	// After freeTries wrong ones, each try waits for pause.
	freeTries = 3
	pause     = 30 * time.Second
)

// pin is kept as a hash, since people use their PINs for other things too.
type pin struct {
	Salt string `json:"salt,omitempty"`
	Hash []byte `json:"hash,omitempty"`
}

var savedPIN = project.Setting[pin]{Key: "kiosk-pin"}

func hashOf(digits, salt string) []byte {
	const rounds = 100_000
	hash, _ := pbkdf2.Key(sha256.New, digits, []byte(salt), rounds, sha256.Size) // these sizes are valid
	return hash
}

// SetPIN makes leaving the kiosk need those digits.
func SetPIN(p *project.Project, digits string) error {
	if len(digits) < shortestPIN || len(digits) > longestPIN || strings.Trim(digits, "0123456789") != "" {
		return app.Mistake(fmt.Errorf("a PIN is %d to %d digits", shortestPIN, longestPIN))
	}
	salt := rand.Text()
	return savedPIN.Set(p, pin{salt, hashOf(digits, salt)})
}

// RemovePIN lets anyone leave the kiosk.
func RemovePIN(p *project.Project) error { return savedPIN.Set(p, pin{}) }

// Lock checks tries at a project's PIN.
type Lock struct {
	pin   pin
	wrong int
	last  time.Time
}

// Needed reports whether there is a PIN. It reads the project again, and keeps to the last one if it cannot.
func (l *Lock) Needed(p *project.Project) bool {
	if saved, err := savedPIN.Get(p); err == nil {
		l.pin = saved
	}
	return len(l.pin.Hash) > 0
}

// Try returns nil for the right digits.
func (l *Lock) Try(digits string, now time.Time) error {
	if wait := pause - now.Sub(l.last); l.wrong >= freeTries && wait > 0 {
		return fmt.Errorf("too many wrong tries; wait %.0f s", max(wait.Seconds(), 1))
	}
	if subtle.ConstantTimeCompare(hashOf(digits, l.pin.Salt), l.pin.Hash) == 1 {
		l.wrong = 0
		return nil
	}
	l.wrong, l.last = l.wrong+1, now
	return errors.New("that is not the PIN")
}
