package listen

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestABrowserTradesTheTokenForACookieThatOnlyReads(t *testing.T) {
	const token = "k9Zq7-secret-token"
	ask := func(token, method, target string, cookies ...*http.Cookie) *httptest.ResponseRecorder {
		r, w := httptest.NewRequest(method, target, nil), httptest.NewRecorder()
		r.Header.Set("Accept", "text/html,*/*")
		for _, c := range cookies {
			r.AddCookie(c)
		}
		guard(token, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, r)
		return w
	}
	for target, want := range map[string]string{"/?token=" + token: "/", "/" + token: "/", "/" + token + "/health?a=1": "/health?a=1", "/" + token + "//other/": "/other/"} {
		w := ask(token, http.MethodGet, target)
		cookies := w.Result().Cookies()
		if w.Code != http.StatusSeeOther || w.Header().Get("Location") != want || len(cookies) != 1 || strings.Contains(cookies[0].String(), token) {
			t.Fatalf("%s: %d, %v", target, w.Code, w.Header())
		}
		if ask(token, http.MethodGet, want, cookies...).Code != http.StatusOK {
			t.Error("the cookie does not let the browser read")
		}
		if ask(token, http.MethodPost, want, cookies...).Code != http.StatusUnauthorized || ask(token+"2", http.MethodGet, want, cookies...).Code != http.StatusUnauthorized {
			t.Error("the cookie lets it write, or outlasts its token")
		}
	}
	if w := ask(token, http.MethodGet, "/?token=wrong"); w.Code != http.StatusUnauthorized || w.Header().Get("Set-Cookie") != "" {
		t.Errorf("a wrong token: %d, %v", w.Code, w.Header())
	}
}
