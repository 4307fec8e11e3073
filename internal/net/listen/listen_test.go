package listen

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
)

const token = "a-token-for-tests"

func TestOnlyLoopbackNeedsNoToken(t *testing.T) {
	t.Setenv(tokenVariable, "")
	for address, want := range map[string]string{"80": "127.0.0.1:80", ":80": "127.0.0.1:80", "localhost:80": "127.0.0.1:80", "[::1]:80": "[::1]:80"} {
		if p, err := Check(address, ""); err != nil || p.String() != want {
			t.Errorf("%s: got %v, %v", address, p, err)
		}
	}
	for _, address := range []string{"0.0.0.0:80", "[::]:80", "192.0.2.1:80", "hall:80"} {
		if _, err := Check(address, ""); err == nil || !strings.Contains(err.Error(), tokenVariable) {
			t.Errorf("%s without a token: got %v", address, err)
		}
		if _, err := Check(address, "short"); err == nil {
			t.Errorf("%s took a short token", address)
		}
		if _, err := Check(address, token); err != nil {
			t.Error(err)
		}
	}
	for _, address := range []string{"", "hall", ":70000", ":-1"} {
		if _, err := Check(address, token); err == nil {
			t.Errorf("took %q", address)
		}
	}
	t.Setenv(tokenVariable, token)
	if p, err := Check("0.0.0.0:80", ""); err != nil || p.token != token {
		t.Errorf("with the token in the environment: %v", err)
	}
}

func serve(t *testing.T, token string) string {
	t.Setenv(tokenVariable, "")
	p, err := Check("0", token)
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Open()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() {
		done <- s.Serve(ctx, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.URL.Path) }))
	}()
	t.Cleanup(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	return s.Address()
}

func TestWhoMayPass(t *testing.T) {
	open, guarded := "http://"+serve(t, ""), "http://"+serve(t, token)
	for _, c := range []struct {
		url    string
		change func(*http.Request)
		status int
	}{
		{open + "/data", nil, 200},
		{open + "/data", func(r *http.Request) { r.Host = "example.org" }, 403},
		{open + "/data", func(r *http.Request) { r.Header.Set("Sec-Fetch-Site", "cross-site") }, 403},
		{guarded + "/data", nil, 401},
		{guarded + "/data?token=wrong", nil, 401},
		{guarded + "/data?token=" + token, nil, 200},
		{guarded + "/" + token + "/data", nil, 200},
		{guarded + "/data", func(r *http.Request) { r.Header.Set("Authorization", "Bearer "+token) }, 200},
		{guarded + "/data", func(r *http.Request) { r.Header.Set("Authorization", "Bearer x"+token) }, 401},
		{guarded + "/data", func(r *http.Request) { r.SetBasicAuth("anyone", token) }, 200},
	} {
		request, _ := http.NewRequest(http.MethodPost, c.url, nil)
		if c.change != nil {
			c.change(request)
		}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if response.StatusCode != c.status || c.status == 200 && string(body) != "/data" {
			t.Errorf("%s %v: got %d %q, want %d", c.url, request.Header, response.StatusCode, body, c.status)
		}
	}
}

func TestATakenPortIsExplained(t *testing.T) {
	p, _ := Check(serve(t, ""), "")
	if _, err := p.Open(); err == nil || !strings.Contains(err.Error(), "another program") {
		t.Errorf("got %v", err)
	}
}
