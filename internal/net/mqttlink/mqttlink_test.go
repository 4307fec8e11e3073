package mqttlink_test

import (
	"context"
	"net"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/mqtttest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func parse(t *testing.T, text string) *mqttlink.Broker {
	t.Helper()
	b, err := mqttlink.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestURLs(t *testing.T) {
	pin := strings.Repeat("AB:", 31) + "AB"
	for _, c := range []struct{ text, address, filter, shown string }{
		{"mqtt://hall", "hall:1883", "#", "mqtt://hall"},
		{"MQTTS://hall/a/b", "hall:8883", "a/b", "mqtts://hall/a/b"},
		{"mqtt://ann:secret@[::1]:99/a/+/c", "[::1]:99", "a/+/c", "mqtt://ann@[::1]:99/a/+/c"},
		{"mqtt://hall/readers/#", "hall:1883", "readers/#", "mqtt://hall/readers/"},
		{"mqtt://hall/readers/%23", "hall:1883", "readers/#", "mqtt://hall/readers/%23"},
		{"mqtts://hall/readers/#?pin=" + pin, "hall:8883", "readers/#", "mqtts://hall/readers/#?pin=" + pin},
	} {
		if b := parse(t, c.text); b.Address != c.address || b.Filter() != c.filter || b.String() != c.shown {
			t.Errorf("%s: got %s, %s, %s", c.text, b.Address, b.Filter(), b)
		}
	}
}

func TestBadURLsAreExplainedWithoutThePassword(t *testing.T) {
	for text, want := range map[string]string{
		"ann:secret@hall":                   "mqtt://HOST",
		"mqtt://ann:secret/x@hall":          "%2F",
		"mqtt://ann:12/secret@hall":         "%2F",
		"mqtt://ann:12#secret@hall":         "%23",
		"mqtt://ann:12?secret@hall":         "%3F",
		"mqtt://ann:secret@hall:70000":      "port",
		"mqtt://ann:secret@hall/a+":         "alone",
		"mqtt://ann:secret@hall/%00":        "does not allow",
		"mqtt://ann:secret@hall?pin=00":     "mqtts://",
		"mqtts://ann:secret@hall?pin=00":    "64 hex digits",
		"mqtts://ann:secret@hall?ca=absent": "absent",
		"mqtts://hall?password=secret":      "no option",
	} {
		if _, err := mqttlink.Parse(text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("hall:1883/a/+/#")
	f.Add("[::1]/a/#?pin=00")
	f.Fuzz(func(t *testing.T, rest string) {
		const password = "k9Zq7secret"
		b, err := mqttlink.Parse("mqtt://ann:" + password + "@" + rest)
		if strings.Contains(rest, password) {
			return
		}
		if err != nil && strings.Contains(err.Error(), password) || err == nil && strings.Contains(b.String(), password) {
			t.Errorf("the password shows in %v, %v", b, err)
		}
	})
}

// attempt returns how the first connection went.
func attempt(t *testing.T, text string) (permanent bool, outcome error) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := parse(t, text).Keep(ctx, mqttlink.Client{
		Connected: func(context.Context, *mqttlink.Conn) error { cancel(); return nil },
		Lost:      func(cause error) { outcome = cause; cancel() },
	})
	if err != nil {
		return true, err
	}
	return false, outcome
}

func TestPasswordsAndCertificates(t *testing.T) {
	secure := mqtttest.Start(t, mqtttest.Options{Username: "ann", Password: "secret", TLS: true})
	plain, dead := mqtttest.Start(t, mqtttest.Options{}), mqtttest.Start(t, mqtttest.Options{})
	dead.Kill()
	ann := "mqtts://ann:secret@" + secure.Address
	for _, c := range []struct {
		text, want string
		permanent  bool
	}{
		{ann + "?pin=" + secure.Pin, "", false},
		{ann + "?ca=" + secure.CAFile, "", false},
		{ann, "?pin=" + secure.Pin, true},
		{ann + "?pin=" + strings.Repeat("0", 64), "not the pinned one", true},
		{"mqtts://ann:secret2@" + secure.Address + "?pin=" + secure.Pin, `refused user "ann"`, true},
		{secure.URL + "?pin=" + secure.Pin, "SHADOWFIX_MQTT_PASSWORD", true},
		{"mqtt://" + secure.Address, "use mqtts://", false},
		{"mqtts://" + plain.Address, "use mqtt://", false},
		{dead.URL, "nothing is listening", false},
	} {
		permanent, err := attempt(t, c.text)
		if (err == nil) != (c.want == "") || permanent != c.permanent ||
			err != nil && (!strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "secret")) {
			t.Errorf("%s: got %v (permanent %t), want %q", c.text, err, permanent, c.want)
		}
	}
	t.Setenv("SHADOWFIX_MQTT_USERNAME", "ann")
	t.Setenv("SHADOWFIX_MQTT_PASSWORD", "secret")
	if _, err := attempt(t, secure.URL+"?pin="+secure.Pin); err != nil {
		t.Errorf("with the password in the environment: %v", err)
	}
}

func TestClientCertificate(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{TLS: true, ClientCertificate: true})
	address := broker.URL + "?ca=" + broker.CAFile
	if _, err := attempt(t, address); err == nil {
		t.Error("the broker asked for no certificate")
	}
	if _, err := attempt(t, address+"&cert="+broker.CAFile+"&key="+broker.KeyFile); err != nil {
		t.Error(err)
	}
}

func TestSubscriptionOutlastsARestart(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	feed := broker.Subscribe("a/#")
	for _, text := range []string{"before", "after"} {
		broker.Publish(mqttlink.Message{Topic: "a/b", Payload: []byte(text), Retained: true})
		feed.Await(text, func(m mqttlink.Message) bool { return string(m.Payload) == text })
		broker.Restart()
	}
}

func TestWillIsSentOnClosing(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := broker.Link().Keep(ctx, mqttlink.Client{
		Will:      &mqttlink.Message{Topic: "status", Payload: []byte("offline"), Retained: true},
		Connected: func(context.Context, *mqttlink.Conn) error { cancel(); return nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	broker.Subscribe("status").Await("the will", func(m mqttlink.Message) bool { return m.Retained && string(m.Payload) == "offline" })
}

func TestASilentServerCanBeCancelled(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	began := time.Now()
	if err := parse(t, "mqtt://"+l.Addr().String()).Keep(ctx, mqttlink.Client{}); err != nil || time.Since(began) > 9*time.Second {
		t.Errorf("got %v after %v", err, time.Since(began))
	}
}
