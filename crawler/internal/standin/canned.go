package standin

import (
	"net/http"
	"sync/atomic"
)

// Canned is a service that gives every request the same reply.
type Canned struct{ reply atomic.Pointer[reply] }

// Set sets the reply.
func (c *Canned) Set(status int, body string) { c.reply.Store(&reply{status, body}) }

func (c *Canned) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	r := c.reply.Load()
	w.WriteHeader(r.status)
	_, _ = w.Write([]byte(r.body))
}
