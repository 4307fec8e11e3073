package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"shadowfix/app/demo"
	"shadowfix/app/visits"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/site"
)

// browser is one tab of Chromium.
type browser struct {
	*testing.T
	ctx context.Context

	mu sync.Mutex
	// asked holds each URL that was fetched, and thrown each exception.
	asked, thrown []string
}

func openBrowser(t *testing.T) *browser {
	program, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	limited, expire := context.WithTimeout(context.Background(), 8*time.Minute)
	allocator, release := chromedp.NewExecAllocator(limited, options...)
	b := &browser{T: t}
	ctx, quit := chromedp.NewContext(allocator, chromedp.WithListener(func(event any) {
		b.mu.Lock()
		defer b.mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			b.asked = append(b.asked, e.Request.URL)
		case *runtime.EventExceptionThrown:
			b.thrown = append(b.thrown, fmt.Sprintf("%s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
		}
	}))
	t.Cleanup(func() { quit(); release(); expire() })
	b.ctx = ctx
	b.run()
	return b
}

func (b *browser) run(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	expect.NoError(b, chromedp.Do(b.ctx, actions...))
}

// await waits until a JavaScript expression is true.
func (b *browser) await(expression string) {
	b.Helper()
	if !expect.Within(time.Minute, func() bool {
		time.Sleep(50 * time.Millisecond)
		holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean(("+expression+"))"))
		return err == nil && holds
	}) {
		text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText"))
		b.Fatalf("waited in vain for %s in:\n%s\n%q", expression, text, b.thrown)
	}
}

func (b *browser) awaitText(id, text string) {
	b.Helper()
	quoted, _ := json.Marshal(text)
	b.await(fmt.Sprintf("document.getElementById(%q).innerText.includes(%s)", id, quoted))
}

// look checks that the page fits a screen, and saves a screenshot where SHADOWFIX_SCREENSHOTS says.
func (b *browser) look(name string, width, height int64, scheme string) {
	b.Helper()
	b.run(chromedp.EmulateViewport(width, height))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
	expect.NoError(b, err)
	b.await(fmt.Sprintf("innerWidth === %d && document.documentElement.scrollWidth <= innerWidth", width))
	b.await(fmt.Sprintf("getComputedStyle(document.body).backgroundColor === %q", map[string]string{"light": "rgb(233, 237, 242)", "dark": "rgb(13, 17, 23)"}[scheme]))
	b.await("[...document.querySelectorAll('section')].every(s => s.scrollWidth <= s.clientWidth)")
	if width > height {
		b.await("document.documentElement.scrollHeight <= innerHeight")
	}
	if dir := os.Getenv("SHADOWFIX_SCREENSHOTS"); dir != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		expect.NoError(b, err)
		expect.NoError(b, os.MkdirAll(dir, 0o755))
		expect.NoError(b, os.WriteFile(filepath.Join(dir, "page-"+name+"-"+scheme+".png"), picture, 0o644))
	}
}

func TestThePageInChromium(t *testing.T) {
	const token, hostile = "k9Zq7-secret-token", `<img src=x onerror="window.hacked=1">`
	b, broker := openBrowser(t), mqtttest.Start(t, mqtttest.Options{})
	p, err := demo.Create(t.Context(), filepath.Join(t.TempDir(), "Gallery.shadowfix"), nil)
	expect.NoError(t, err)
	t.Cleanup(func() { _ = p.Close() })
	expect.NoError(t, p.EditLayout(func(l *site.Layout) { l.Zones[0].Name, l.Zones[1].Name = "<script>", hostile }))
	var plan bytes.Buffer
	expect.NoError(t, png.Encode(&plan, image.NewGray(image.Rect(0, 0, 20, 10))))
	expect.NoError(t, p.SetFloorPlan(&site.FloorPlan{Name: "stairs.png", Picture: plan.Bytes(), MetresPerPixel: 0.1, TopLeft: site.Point{Y: 1}}))
	other, _ := meshRoom(t)
	startServing(t, other, Options{Readers: []string{"sim:mesh"}, Track: light, Publish: PublishOptions{Broker: broker.URL, Room: "<b>East</b> wing"}})

	free, err := net.Listen("tcp", "127.0.0.1:0")
	expect.NoError(t, err)
	expect.NoError(t, free.Close())
	home := "http://" + free.Addr().String() + "/"
	options := Options{Readers: []string{"sim:gallery?people=2"}, Listen: free.Addr().String(), Publish: PublishOptions{Broker: broker.URL}}
	log, stop := startGuarded(t, p, options, token)
	expect.Eventually(t, "the page's address in the log", func() bool { return strings.Contains(log.String(), home) })

	b.run(chromedp.Navigate(home))
	b.await("document.body.innerText.includes('needs its token')")
	b.run(chromedp.Navigate(home + "?token=" + token))
	b.await(fmt.Sprintf("location.href === %q && document.cookie === ''", home))
	b.await("document.querySelector('#map .person') && Number(document.getElementById('count').innerText) > 0")
	for id, text := range map[string]string{"name": "Gallery", "origin": "Simulated", "zones": "<script>", "days": "Most at once", "rooms": "<b>East</b> wing", "health": "All is well"} {
		b.awaitText(id, text)
	}
	b.await("/^[0-9]{3}$/.test(document.querySelector('#days td:last-child').innerText)")
	// The plan is 2 by 1 m, at the lower left corner of a floor of 6 by 4.5 m.
	b.await("(box => box.x === 0 && Math.round(box.y + box.height) === 750 && Math.round(box.width) === 333)(document.querySelector('#map image').getBBox())")
	b.await("performance.getEntriesByType('resource').some(r => r.name.includes('/plan') && r.responseStatus === 200)")
	for _, scheme := range []string{"light", "dark"} {
		b.look("phone", 360, 740, scheme)
		b.look("tablet", 820, 1180, scheme)
		b.look("wall", 1920, 1080, scheme)
	}

	// A zone and a rule that are added while it counts reach the open page.
	expect.NoError(t, p.EditLayout(func(l *site.Layout) {
		l.Zones = append(l.Zones, site.Zone{Name: "<script>alert(1)", Outline: l.Boundary()})
	}))
	expect.NoError(t, visits.EditAlerts(p, visits.AlertsEdit{Add: []string{"keep-out@<script>alert(1)"}}))
	b.await("window.notes = 0, OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => window.notes++")
	b.awaitText("banner", "Someone is in <script>alert(1), which is off limits")
	b.run(chromedp.Click("#sound"))
	b.await("window.notes > 0 && document.querySelector('#map .zone.alerted')")
	b.look("alert", 1024, 768, "light")

	// A screen whose clock is set back still notices.
	b.await("(real => Date.now = () => real() - 3600e3)(Date.now)")
	stop()
	b.awaitText("banner", "No connection")
	b.await("document.getElementById('count').innerText === '?' && !document.querySelector('#map .person')")
	b.awaitText("alerts", "Unknown")
	b.awaitText("rooms", "No connection")
	b.look("lost", 360, 740, "dark")
	expect.NoError(t, visits.EditAlerts(p, visits.AlertsEdit{Remove: []string{"keep-out@<script>alert(1)"}}))
	again, _ := startGuarded(t, p, options, token)
	b.await("Number(document.getElementById('count').innerText) > 0 && window.notes > 0")

	b.await("document.querySelector('#alerts button')?.click() ?? !document.getElementById('replay').hidden")
	b.await("document.getElementById('map-note').innerText.startsWith('Replay of') && document.querySelector('#map .trail')")
	b.look("replay", 1920, 1080, "dark")
	b.await("!window.hacked && document.scripts.length === 1 && !document.querySelector('img')")

	b.mu.Lock()
	defer b.mu.Unlock()
	for _, url := range b.asked {
		if !strings.HasPrefix(url, home) {
			t.Errorf("the page fetched %s", url)
		}
	}
	if len(b.thrown) > 0 || len(b.asked) == 0 || strings.Contains(log.String()+again.String(), token) {
		t.Errorf("the page threw %q, or the token is in the log:\n%s", b.thrown, log)
	}
}
