package listen

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/url"
	"strings"
)

func guard(token string, next http.Handler) http.Handler {
	if token == "" {
		return localOnly(next)
	}
	want := sha256.Sum256([]byte(token))
	isToken := func(text string) bool {
		got := sha256.Sum256([]byte(text))
		return subtle.ConstantTimeCompare(got[:], want[:]) == 1
	}
	cookie := pass(token)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A phone app may let its user set nothing but the start of the URL.
		first, rest, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		_, password, _ := r.BasicAuth()
		scheme, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		inPath, inQuery, passed := isToken(first), isToken(r.URL.Query().Get("token")), hasPass(r, cookie)
		if reads(r) && (inPath || inQuery) || passed && navigates(r) {
			http.SetCookie(w, cookie)
		}
		switch {
		case inPath && navigates(r):
			hideToken(w, r, rest)
		case inQuery && navigates(r):
			hideToken(w, r, r.URL.Path)
		case inPath:
			http.StripPrefix("/"+first, next).ServeHTTP(w, r)
		case strings.EqualFold(scheme, "Bearer") && isToken(bearer), isToken(password), inQuery, passed:
			next.ServeHTTP(w, r)
		default:
			refuse(w, r)
		}
	})
}

// localOnly keeps web pages that are open on this computer away from a port
// that has no token.
func localOnly(next http.Handler) http.Handler {
	next = http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !loopback((&url.URL{Host: r.Host}).Hostname()) {
			http.Error(w, "Without a token, this port answers only to localhost.", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}
