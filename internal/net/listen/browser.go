package listen

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
)

// cookieDays is the longest that browsers keep a cookie. Each visit to the page renews it.
const cookieDays = 400

// pass is the cookie that lets a browser read, once it has shown the token. It
// outlasts a restart and does not give the token away. Browsers share cookies
// between a host's ports, so its name depends on the token too.
func pass(token string) *http.Cookie {
	mac := hmac.New(sha256.New, []byte(token))
	_, _ = io.WriteString(mac, "shadowfix page") // a hash never fails
	sum := hex.EncodeToString(mac.Sum(nil))
	return &http.Cookie{Name: "shadowfix-" + sum[:8], Value: sum[8:], Path: "/", MaxAge: cookieDays * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode}
}

func reads(r *http.Request) bool { return r.Method == http.MethodGet || r.Method == http.MethodHead }

func hasPass(r *http.Request, pass *http.Cookie) bool {
	c, err := r.Cookie(pass.Name)
	return err == nil && reads(r) && hmac.Equal([]byte(c.Value), []byte(pass.Value))
}

// navigates reports whether the request is a browser's, for what its address bar will show.
func navigates(r *http.Request) bool {
	return reads(r) && strings.Contains(r.Header.Get("Accept"), "text/html")
}

// hideToken sends a browser on to a path of this host, with no token in its address.
func hideToken(w http.ResponseWriter, r *http.Request, path string) {
	query := r.URL.Query()
	query.Del("token")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Referrer-Policy", "no-referrer")
	w.Header().Set("Location", (&url.URL{Path: "/" + strings.TrimLeft(path, `/\`), RawQuery: query.Encode()}).String())
	w.WriteHeader(http.StatusSeeOther)
}

const tokenForm = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark"><title>Shadowfix</title>
<body style="font: 1.1rem/1.5 system-ui, sans-serif; max-width: 26rem; margin: 15vh auto; padding: 0 1rem">
<h1>This room needs its token</h1><p>Scan the QR code in the Shadowfix window, or ask whoever set the room up for the token.</p>
<form action="/"><input name="token" type="password" aria-label="Token" autofocus required style="font: inherit"> <button style="font: inherit">Open</button></form>
`

func refuse(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("WWW-Authenticate", `Bearer realm="shadowfix"`)
	if !navigates(r) {
		http.Error(w, "This port needs its token: send the header Authorization: Bearer TOKEN.", http.StatusUnauthorized)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(http.StatusUnauthorized)
	_, _ = io.WriteString(w, tokenForm) // fails only if the caller has gone
}

// Links returns the port's address as a browser needs it, without the token:
// one for each of this computer's addresses if it listens on them all.
func (s *Server) Links() (links []string) {
	host, port, _ := net.SplitHostPort(s.Address())
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
		all, _ := net.InterfaceAddrs() // with none, loopback is left
		for _, a := range all {
			if own, ok := a.(*net.IPNet); ok && own.IP.To4() != nil && own.IP.IsGlobalUnicast() {
				links = append(links, "http://"+net.JoinHostPort(own.IP.String(), port)+"/")
			}
		}
	}
	if len(links) == 0 {
		links = []string{"http://" + net.JoinHostPort(host, port) + "/"}
	}
	return links
}

// WithToken adds the token, if the port has one, to one of its Links.
func (s *Server) WithToken(link string) string {
	if s.token == "" {
		return link
	}
	return link + "?token=" + url.QueryEscape(s.token)
}

// NewToken returns a token that cannot be guessed.
func NewToken() string { return strings.ToLower(rand.Text()) }

// EnvironmentToken returns the token that the environment sets, or nothing.
func EnvironmentToken() string { return os.Getenv(tokenVariable) }
