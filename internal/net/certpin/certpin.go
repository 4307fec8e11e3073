// Package certpin trusts one TLS certificate, by its SHA-256 fingerprint.
package certpin

import (
	"bytes"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"fmt"
	"strings"
)

// Pin makes config accept only the certificate whose fingerprint text spells.
// Any other fails the handshake with refuse's form of the error.
func Pin(config *tls.Config, text string, refuse func(error) error) error {
	digits := strings.NewReplacer(":", "", " ", "").Replace(strings.TrimPrefix(strings.ToLower(text), "sha256"))
	pin, err := hex.DecodeString(digits)
	if err != nil || len(pin) != sha256.Size {
		return fmt.Errorf("pin must be a SHA-256 fingerprint of 64 hex digits, not %q", text)
	}
	// The pin takes the place of the chain and the host name.
	config.InsecureSkipVerify = true
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if sum := sha256.Sum256(state.PeerCertificates[0].Raw); !bytes.Equal(sum[:], pin) {
			return refuse(fmt.Errorf("certificate is not the pinned one; it has the fingerprint %x", sum))
		}
		return nil
	}
	return nil
}
