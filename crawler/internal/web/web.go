// Package web makes the GET requests of the crawler's sources, within limits.
package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"sync/atomic"
	"time"
)

const (
	// Timeout bounds a whole request, with its reply.
	Timeout = 30 * time.Second
	// MaxReply bounds a reply, after decompression. Real ones are under 2 MB.
	MaxReply = 16 << 20

	userAgent = "tapdip (research on retweet delays; github.com/tapdip/tapdip)"
)

// A Client sends each request at most once, and follows no redirect, so a
// request is never paid for twice and a token never leaves its host.
type Client struct{ transport *http.Transport }

// sentKey is the context key of a request's *atomic.Bool, which is set once the
// request has left.
type sentKey struct{}

// NewClient returns a client on a copy of transport, or of the default if nil.
func NewClient(transport *http.Transport) *Client {
	if transport == nil {
		transport = &http.Transport{
			Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, IdleConnTimeout: 20 * time.Second,
		}
	}
	own := transport.Clone()
	// net/http repeats a GET whose connection dies before the reply. It asks for
	// the proxy before each attempt, which is the one place to forbid that.
	own.Proxy = func(req *http.Request) (*url.URL, error) {
		if sent, ok := req.Context().Value(sentKey{}).(*atomic.Bool); ok && sent.Load() {
			return nil, errors.New("the connection closed before the reply")
		}
		if transport.Proxy == nil {
			return nil, nil
		}
		return transport.Proxy(req)
	}
	return &Client{transport: own}
}

// Close closes the idle connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// A Reply is what came back, even if it is not all there.
type Reply struct {
	Sent   bool // the request may have reached the service
	Status int  // 0 if no reply came
	Header http.Header
	Body   []byte
}

type observerKey struct{}

// WithObserver returns a context under which observe sees what each Get returns.
func WithObserver(ctx context.Context, observe func(Reply, error)) context.Context {
	return context.WithValue(ctx, observerKey{}, observe)
}

// Get fetches a URL, with a bearer token unless that is empty. A reply with a
// status other than 200 is not an error, however broken its body.
func (c *Client) Get(ctx context.Context, address *url.URL, token string) (Reply, error) {
	reply, err := c.get(ctx, address, token)
	if observe, ok := ctx.Value(observerKey{}).(func(Reply, error)); ok {
		observe(reply, err)
	}
	return reply, err
}

func (c *Client) get(ctx context.Context, address *url.URL, token string) (Reply, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, Timeout, fmt.Errorf("no whole reply within %v", Timeout))
	defer cancel()
	var sent atomic.Bool
	ctx = httptrace.WithClientTrace(context.WithValue(ctx, sentKey{}, &sent),
		&httptrace.ClientTrace{WroteHeaders: func() { sent.Store(true) }})
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return Reply{}, err
	}
	req.Header.Set("User-Agent", userAgent)
	req.Header.Set("Accept", "application/json")
	if token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	resp, err := c.transport.RoundTrip(req)
	if err != nil {
		return Reply{Sent: sent.Load()}, fmt.Errorf("%s: %w", address.Host, err)
	}
	defer resp.Body.Close()
	r := Reply{Sent: true, Status: resp.StatusCode, Header: resp.Header}
	r.Body, err = io.ReadAll(io.LimitReader(resp.Body, MaxReply+1))
	if len(r.Body) > MaxReply {
		r.Body, err = nil, fmt.Errorf("the reply is over the limit of %d MB", MaxReply>>20)
	}
	if err != nil && r.Status == http.StatusOK {
		return r, fmt.Errorf("%s: %w", address.Host, err)
	}
	return r, nil
}

// ParseBase checks the address of a service.
func ParseBase(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	if err != nil || !isPlainAddress(u) {
		return nil, errors.New("the service's address must be like https://host or https://host/path, " +
			"with no password or query")
	}
	return u, nil
}

func isPlainAddress(u *url.URL) bool {
	isWeb := u.Scheme == "http" || u.Scheme == "https"
	return isWeb && u.Host != "" && u.User == nil && u.RawQuery == ""
}

// Join returns the URL of a path under base, with a query.
func Join(base *url.URL, path string, query url.Values) *url.URL {
	u := base.JoinPath(path)
	u.RawQuery = query.Encode()
	return u
}
