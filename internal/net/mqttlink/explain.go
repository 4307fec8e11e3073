package mqttlink

import (
	"crypto/sha256"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"syscall"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// refusal is a failure that takes a change of settings to cure.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// explain puts a failure to connect in the user's words.
func (b *Broker) explain(err error) error {
	return fmt.Errorf("cannot connect to the broker at %s: %w", b.Address, b.cause(err))
}

func (b *Broker) cause(err error) error {
	var (
		refused   refusal
		untrusted *tls.CertificateVerificationError
		unnamed   *net.DNSError
		network   net.Error
	)
	hungUp := errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET)
	denied := errors.Is(err, packets.ErrorRefusedNotAuthorised) || errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword)
	switch {
	case errors.As(err, &refused):
		return refused
	case denied && (b.username == "" || b.password == ""):
		return refusal{fmt.Errorf("it wants a user name and password; set %s and %s", usernameVariable, passwordVariable)}
	case denied:
		return refusal{fmt.Errorf("it refused user %q with that password", b.username)}
	case errors.As(err, &untrusted) && len(untrusted.UnverifiedCertificates) > 0:
		return refusal{fmt.Errorf("its certificate is not trusted (%w); add ?ca=FILE, or if you know that this is its fingerprint, ?pin=%x",
			untrusted.Err, sha256.Sum256(untrusted.UnverifiedCertificates[0].Raw))}
	case errors.As(err, &unnamed):
		return errors.New("no computer of that name was found")
	case errors.Is(err, syscall.ECONNREFUSED):
		return errors.New("nothing is listening there; is the broker running?")
	case errors.As(err, &network) && network.Timeout():
		return errors.New("it does not answer")
	case b.tls != nil && (hungUp || errors.As(err, &tls.RecordHeaderError{})):
		return errors.New("it hung up; if that port is not encrypted, use mqtt://")
	case hungUp:
		return errors.New("it hung up; if that port is encrypted, use mqtts://")
	}
	return err
}

// explainLoss puts the end of a working connection in the user's words.
func (b *Broker) explainLoss(err error) error {
	switch {
	case errors.Is(err, packets.ErrPacketTooLarge):
		return fmt.Errorf("the broker at %s sent a message above the limit of %d MB", b.Address, maxPacket>>20)
	case errors.Is(err, io.EOF), errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE):
		return fmt.Errorf("the broker at %s closed the connection", b.Address)
	}
	return fmt.Errorf("lost the broker at %s: %w", b.Address, err)
}
