// Package demo is a source that needs no network: a simulated week of X, whose
// true rate increase is known. It is the real X client, talking to a stand-in
// server on this machine, on a clock that skips all waiting.
package demo

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/internal/standin"
	"github.com/tapdip/tapdip/crawler/x"
)

// R is how much faster the simulated retweets come once a topic trends.
const R = 2.5

// Week is how long new topics keep appearing.
const Week = 7 * 24 * time.Hour

// A Source is the simulated service. Give it to the crawler as both the source
// and the clock.
type Source struct {
	*x.Source
	seed   uint64
	server *http.Server
	now    atomic.Int64 // Unix nanoseconds
}

// Start generates the week that seed stands for, and serves it on loopback.
func Start(seed uint64) (*Source, error) {
	start := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	world := standin.NewWorld(standin.Spec{
		Seed: seed, Start: start, Length: Week, Topics: 22, Posts: 400, Retweets: 4000, R: R,
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("cannot serve the demo on this machine: %w", err)
	}
	s := &Source{seed: seed}
	s.Advance(start)
	// A transport of its own keeps any proxy out of it.
	s.Source, err = x.New(x.Config{
		Token: standin.Token, URL: "http://" + listener.Addr().String(), Transport: &http.Transport{}, Now: s.Now,
	})
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	s.server = &http.Server{Handler: standin.NewX(world, standin.XOptions{Options: standin.Options{Now: s.Now}})}
	go func() { _ = s.server.Serve(listener) }() // it fails only by being closed
	return s, nil
}

// Close stops the server.
func (s *Source) Close() {
	s.Source.Close()
	_ = s.server.Close() // nothing is waiting to be sent
}

// Terms are those of X, but for the name and the known r.
func (s *Source) Terms() crawler.Terms {
	t := s.Source.Terms()
	t.Name, t.Scope, t.KnownR = "demo", fmt.Sprint("seed ", s.seed), R
	return t
}

// Now returns the simulated time.
func (s *Source) Now() time.Time { return time.Unix(0, s.now.Load()).UTC() }

// Advance moves the simulated time forward to t.
func (s *Source) Advance(t time.Time) {
	if t.After(s.Now()) {
		s.now.Store(t.UnixNano())
	}
}
