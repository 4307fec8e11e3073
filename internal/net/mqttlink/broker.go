// Package mqttlink connects to an MQTT broker named by an mqtt:// or mqtts://
// URL, and keeps connecting. Its errors are in plain words and never hold a
// password.
package mqttlink

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The environment supplies what a URL leaves out, so that a password need
// stand in no project file or command line.
const (
	usernameVariable = "SHADOWFIX_MQTT_USERNAME"
	passwordVariable = "SHADOWFIX_MQTT_PASSWORD"
)

// maxTopic is in bytes.
const maxTopic = 1024

// tlsOptions are the query parameters that every mqtts:// URL takes.
var tlsOptions = []string{"ca", "pin", "cert", "key"}

// Broker is a checked URL.
type Broker struct {
	// Address is the host and port.
	Address string
	// Topic is the URL's path without its first slash. It may be empty.
	Topic string
	// Query holds the options, also those written after a # in the topic.
	Query url.Values

	shown              string
	username, password string
	tls                *tls.Config
}

// Parse checks the text of a broker's URL, which may have no options but those of TLS.
func Parse(text string) (*Broker, error) {
	u, err := url.Parse(strings.TrimSpace(text))
	if err != nil {
		// The cause would quote the URL, password and all.
		return nil, errors.New("the broker's address must look like mqtt://HOST:1883; in a password, write / # ? % as %2F %23 %3F %25")
	}
	b, err := FromURL(u)
	if err != nil {
		return nil, err
	}
	for name := range b.Query {
		if !slices.Contains(tlsOptions, name) {
			return nil, fmt.Errorf("a broker's address has no option %q; it has ca, pin, cert and key", name)
		}
	}
	return b, nil
}

// FromURL checks u and reads the files that it names. It touches no network,
// and leaves options other than those of TLS to the caller.
func FromURL(u *url.URL) (*Broker, error) {
	port, known := map[string]string{"mqtt": "1883", "mqtts": "8883"}[u.Scheme]
	if !known || u.Hostname() == "" {
		return nil, errors.New("the broker's address must look like mqtt://HOST:1883 or mqtts://HOST:8883")
	}
	// To a URL, the wildcard # starts a fragment, which then swallows the options.
	late, isQuery := strings.CutPrefix(u.EscapedFragment(), "?")
	if late != "" && !isQuery || u.User == nil && u.Port() != "" && strings.Contains(u.EscapedPath()+u.RawQuery, "@") {
		return nil, errors.New("the broker's address is ambiguous: # can only end a topic, and in a password or topic, write / # ? @ as %2F %23 %3F %40")
	}
	port = cmp.Or(u.Port(), port)
	if n, err := strconv.Atoi(port); err != nil || n < 1 || n > 65535 {
		return nil, errors.New("the broker's port must be from 1 to 65535")
	}
	query, err := url.ParseQuery(u.RawQuery + "&" + late)
	if err != nil {
		return nil, fmt.Errorf("the broker's options cannot be read: %w", err)
	}
	b := &Broker{Address: net.JoinHostPort(u.Hostname(), port), Topic: strings.TrimPrefix(u.Path, "/"), Query: query}
	if err := checkFilter(b.Topic); err != nil {
		return nil, err
	}
	if b.tls, err = trust(u.Scheme == "mqtts", u.Hostname(), query); err != nil {
		return nil, err
	}
	b.username = cmp.Or(u.User.Username(), os.Getenv(usernameVariable))
	password, _ := u.User.Password()
	b.password = cmp.Or(password, os.Getenv(passwordVariable))
	shown := *u
	if shown.User = nil; u.User.Username() != "" {
		shown.User = url.User(u.User.Username())
	}
	b.shown = shown.String()
	return b, nil
}

// String returns the URL without its password, fit to store or show.
func (b *Broker) String() string { return b.shown }

// SetPassword replaces the password, before any connection is made.
func (b *Broker) SetPassword(password string) error {
	if b.username == "" {
		return errors.New("a password needs a user name: write the address as mqtt://NAME@HOST")
	}
	b.password = password
	return nil
}

// Filter returns the topic to subscribe to. An empty one, or one that ends in
// a slash, means everything below it: that is what a URL keeps of "readers/#".
func (b *Broker) Filter() string {
	if b.Topic == "" || strings.HasSuffix(b.Topic, "/") {
		return b.Topic + "#"
	}
	return b.Topic
}

// checkFilter refuses what a broker would answer by hanging up.
func checkFilter(topic string) error {
	if len(topic) > maxTopic {
		return fmt.Errorf("the topic is longer than %d bytes", maxTopic)
	}
	if !utf8.ValidString(topic) || strings.ContainsFunc(topic, unicode.IsControl) {
		return fmt.Errorf("topic %q holds a character that MQTT does not allow", topic)
	}
	levels := strings.Split(topic, "/")
	for i, level := range levels {
		if len(level) > 1 && strings.ContainsAny(level, "+#") || level == "#" && i < len(levels)-1 {
			return fmt.Errorf("in topic %q, + must stand alone between slashes, and # alone at the end", topic)
		}
	}
	return nil
}
