// Package mqtttest runs a real Mosquitto on a free loopback port, for tests.
//
//nolint:misspell // Mosquitto is spelled so
package mqtttest

import (
	"bytes"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// deadline is generous, as a busy machine is no fault.
const deadline = 30 * time.Second

// Options says what the broker asks of its clients. The zero value asks nothing.
type Options struct {
	Username, Password string
	// TLS serves with a self-signed certificate for 127.0.0.1.
	TLS bool
	// ClientCertificate, with TLS, asks clients for the certificate in CAFile and KeyFile.
	ClientCertificate bool
}

// Broker is a Mosquitto that ends with the test.
type Broker struct {
	// Address is the host and port, and URL the same with its scheme. Neither
	// changes on a restart.
	Address, URL string
	// CAFile and Pin are two ways to trust the certificate.
	CAFile, Pin string
	KeyFile     string

	tb           testing.TB
	options      Options
	program, dir string
	process      *os.Process
	exited       chan struct{}
}

// Start runs a broker, or skips the test if Mosquitto is not installed.
func Start(tb testing.TB, o Options) *Broker {
	tb.Helper()
	b := &Broker{tb: tb, options: o, program: find(tb), dir: tb.TempDir()}
	tb.Cleanup(b.Kill)
	settings := b.settings()
	var err error
	// Another process may take the free port before Mosquitto does.
	for range 5 {
		b.Address = freeAddress(tb)
		_, port, _ := net.SplitHostPort(b.Address)
		b.write("mosquitto.conf", []byte("listener "+port+" 127.0.0.1\n"+settings))
		if err = b.launch(); err == nil {
			b.URL = map[bool]string{false: "mqtt://", true: "mqtts://"}[o.TLS] + b.Address
			return b
		}
	}
	tb.Fatal(err)
	return nil
}

// Kill ends the broker without warning, as a crash would.
func (b *Broker) Kill() {
	if b.process != nil {
		_ = b.process.Kill()
		<-b.exited
		b.process = nil
	}
}

// Restart starts the broker afresh on the same port, with no retained messages.
func (b *Broker) Restart() {
	b.tb.Helper()
	b.Kill()
	if err := b.launch(); err != nil {
		b.tb.Fatal(err)
	}
}

func find(tb testing.TB) string {
	for _, name := range []string{"mosquitto", "/usr/sbin/mosquitto", "/usr/local/sbin/mosquitto", "/opt/homebrew/sbin/mosquitto"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	tb.Skip("this test needs Mosquitto, which is not installed")
	return ""
}

func freeAddress(tb testing.TB) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	defer l.Close()
	return l.Addr().String()
}

func (b *Broker) settings() string {
	lines := []string{"persistence false", "set_tcp_nodelay true", "max_queued_messages 100000", "log_type error", "log_type information", "connection_messages false"}
	if os.Geteuid() == 0 {
		// It would otherwise become a user who cannot read the test's files.
		lines = append(lines, "user root")
	}
	if b.options.TLS {
		b.KeyFile = b.certify()
		lines = append(lines, "certfile "+b.CAFile, "keyfile "+b.KeyFile)
	}
	if b.options.ClientCertificate {
		lines = append(lines, "cafile "+b.CAFile, "require_certificate true")
	}
	if b.options.Username == "" {
		lines = append(lines, "allow_anonymous true")
	} else {
		const salt = "twelve bytes"
		hash, encode := sha512.Sum512([]byte(b.options.Password+salt)), base64.StdEncoding.EncodeToString
		entry := fmt.Appendf(nil, "%s:$6$%s$%s\n", b.options.Username, encode([]byte(salt)), encode(hash[:]))
		lines = append(lines, "allow_anonymous false", "password_file "+b.write("passwords", entry))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (b *Broker) write(name string, content []byte) string {
	path := filepath.Join(b.dir, name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		b.tb.Fatal(err)
	}
	return path
}

// launch returns once Mosquitto's own log says that it is listening.
func (b *Broker) launch() error {
	log := &startLog{running: make(chan struct{})}
	cmd := exec.Command(b.program, "-c", filepath.Join(b.dir, "mosquitto.conf"))
	cmd.Stderr = log
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	b.process, b.exited = cmd.Process, exited
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()
	select {
	case <-log.running:
		return nil
	case <-exited:
	case <-time.After(deadline):
	}
	b.Kill()
	return fmt.Errorf("mosquitto did not start:\n%s", log.text)
}

type startLog struct {
	text    []byte
	started bool
	running chan struct{}
}

func (l *startLog) Write(p []byte) (int, error) {
	if !l.started {
		l.text = append(l.text, p...)
		if l.started = bytes.Contains(l.text, []byte(" running")); l.started {
			close(l.running)
		}
	}
	return len(p), nil
}
