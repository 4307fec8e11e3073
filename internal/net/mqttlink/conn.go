package mqttlink

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"shadowfix/internal/net/retry"
)

const (
	answerTimeout = 10 * time.Second
	// A broker sends the will after one and a half times keepAlive of silence.
	keepAlive = 10 * time.Second
	// closeTimeout is how long a closing connection waits for the broker.
	closeTimeout = 2 * time.Second
	maxPacket    = 16 << 20
	// subscriptionRefused is SUBACK's return code for failure.
	subscriptionRefused = 0x80
)

// Message is one MQTT message.
type Message struct {
	Topic   string
	Payload []byte
	// Retained asks the broker to keep the message for later subscribers. On a
	// message received, it says that the broker had kept it: it may be old.
	Retained bool
}

// Client says what to do with a broker. Every field is optional.
type Client struct {
	// ID names the client; a broker drops an older connection that has the same
	// one. The default is random.
	ID string
	// Will is published when a connection ends: by the broker if it breaks, and
	// by the client if it is closed.
	Will *Message
	// Filters are subscribed to on each connection, and Receive is called for
	// each message, in order, on one goroutine. It may keep the payload.
	Filters []string
	Receive func(Message)
	// Connected is called for each connection, once subscribed. It may return at
	// once, or publish until ctx ends. An error ends the connection.
	Connected func(ctx context.Context, conn *Conn) error
	// Lost is told why a connection, or an attempt at one, ended.
	Lost func(cause error)
	// Persist goes on trying after a refusal, as a service must.
	Persist bool
}

// Keep stays connected until ctx ends, and then returns nil; no function of c
// is called after that. It gives up only if the broker refuses the password or
// the subscription, or is not trusted, before any connection has worked.
func (b *Broker) Keep(ctx context.Context, c Client) error {
	if c.ID == "" {
		// 23 bytes is the longest that every broker must accept.
		c.ID = "shadowfix" + rand.Text()[:14]
	}
	if c.Lost == nil {
		c.Lost = func(error) {}
	}
	return retry.Reconnect(ctx, func(ctx context.Context) error {
		worked, err := b.hold(ctx, c)
		c.Persist = c.Persist || worked
		if !c.Persist && errors.As(err, &refusal{}) {
			return retry.Permanent(err)
		}
		return err
	}, c.Lost)
}

// hold runs one connection to its end.
func (b *Broker) hold(ctx context.Context, c Client) (worked bool, err error) {
	ctx, lose := context.WithCancelCause(ctx)
	defer lose(nil)
	conn := &Conn{receive: c.Receive}
	options := b.options(c).
		SetDefaultPublishHandler(conn.deliver).
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { lose(b.explainLoss(err)) })
	if err := b.connect(ctx, conn, options); err != nil {
		return false, b.explain(err)
	}
	defer conn.close(c.Will)
	for _, filter := range c.Filters {
		if err := conn.Subscribe(ctx, filter); err != nil {
			return false, fmt.Errorf("subscribing to %s at %s: %w", filter, b.Address, err)
		}
	}
	if c.Connected != nil {
		if err := c.Connected(ctx, conn); err != nil {
			lose(b.explainLoss(err))
		}
	}
	<-ctx.Done()
	return true, context.Cause(ctx)
}

func (b *Broker) options(c Client) *mqtt.ClientOptions {
	o := mqtt.NewClientOptions().SetClientID(c.ID).SetProtocolVersion(4).
		SetUsername(b.username).SetPassword(b.password).
		SetAutoReconnect(false).SetKeepAlive(keepAlive).SetPingTimeout(answerTimeout).
		SetConnectTimeout(answerTimeout).SetWriteTimeout(answerTimeout).SetMaxIncomingPacketSize(maxPacket)
	o.Servers = []*url.URL{{Scheme: "tcp", Host: b.Address}}
	if c.Will != nil {
		o.SetBinaryWill(c.Will.Topic, c.Will.Payload, 1, c.Will.Retained)
	}
	return o
}

// connect dials for paho, which cannot be cancelled while it connects.
func (b *Broker) connect(ctx context.Context, conn *Conn, options *mqtt.ClientOptions) (err error) {
	dialer := &net.Dialer{Timeout: answerTimeout}
	if b.tls != nil {
		conn.socket, err = (&tls.Dialer{NetDialer: dialer, Config: b.tls}).DialContext(ctx, "tcp", b.Address)
	} else {
		conn.socket, err = dialer.DialContext(ctx, "tcp", b.Address)
	}
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = conn.socket.Close() })()
	options.SetCustomOpenConnectionFn(func(*url.URL, mqtt.ClientOptions) (net.Conn, error) { return conn.socket, nil })
	conn.client = mqtt.NewClient(options)
	token := conn.client.Connect()
	token.Wait()
	return token.Error()
}

// Conn is one connection to a broker.
type Conn struct {
	socket net.Conn
	client mqtt.Client

	mu      sync.Mutex
	receive func(Message) // nil once closed
}

// Publish sends m at least once, and waits until the broker has it.
func (c *Conn) Publish(ctx context.Context, m Message) error {
	return await(ctx, c.client.Publish(m.Topic, 1, m.Retained, m.Payload))
}

// Send sends m at most once, as suits a value that the next one replaces. It
// waits only until m is on its way.
func (c *Conn) Send(ctx context.Context, m Message) error {
	return await(ctx, c.client.Publish(m.Topic, 0, m.Retained, m.Payload))
}

// Subscribe adds a filter to the client's own, for this connection.
func (c *Conn) Subscribe(ctx context.Context, filter string) error {
	// Nothing outlasts a clean session, so acknowledgements would only slow the broker.
	token := c.client.Subscribe(filter, 0, nil)
	if err := await(ctx, token); err != nil {
		return err
	}
	if token.(*mqtt.SubscribeToken).Result()[filter] == subscriptionRefused {
		return refusal{errors.New("the broker does not let this user read that topic")}
	}
	return nil
}

func (c *Conn) deliver(_ mqtt.Client, m mqtt.Message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.receive != nil {
		c.receive(Message{m.Topic(), m.Payload(), m.Retained()})
	}
}

func (c *Conn) close(will *Message) {
	c.mu.Lock()
	c.receive = nil
	c.mu.Unlock()
	// A broker that has stopped reading must not hold up the end.
	cut := time.AfterFunc(closeTimeout, func() { _ = c.socket.Close() })
	defer cut.Stop()
	if will != nil && c.client.IsConnectionOpen() {
		c.client.Publish(will.Topic, 1, will.Retained, will.Payload).WaitTimeout(closeTimeout)
	}
	c.client.Disconnect(uint(closeTimeout.Milliseconds()))
	_ = c.socket.Close()
}

func await(ctx context.Context, token mqtt.Token) error {
	timer := time.NewTimer(answerTimeout)
	defer timer.Stop()
	select {
	case <-token.Done():
		return token.Error()
	case <-timer.C:
		return errors.New("it does not answer")
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
