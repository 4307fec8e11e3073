package listen

import (
	"context"
	"crypto/subtle"
	"net/http"
	"strings"
)

// ServePhones is Serve for apps that put the whole of a server's address into
// lower case, the token at the start of its path included. Such an app shows no
// error, so refused is told of each request that is turned away.
func (s *Server) ServePhones(ctx context.Context, handler http.Handler, refused func(*http.Request)) error {
	lower := []byte(strings.ToLower(s.token))
	return s.serve(ctx, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		first, rest, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		if s.token != "" && subtle.ConstantTimeCompare([]byte(first), lower) == 1 {
			r = r.Clone(r.Context())
			r.URL.Path, r.URL.RawPath = "/"+s.token+"/"+rest, ""
		}
		passed := false
		guard(s.token, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			passed = true
			handler.ServeHTTP(w, r)
		})).ServeHTTP(w, r)
		if !passed {
			refused(r)
		}
	}))
}
