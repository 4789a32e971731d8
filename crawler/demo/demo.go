// Package demo is a source that needs no network: a simulated week of X. Its
// retweets are cascades on the graph of dip.DemoGraph, with known parameters. It
// is the real X client, talking to a stand-in server on this machine, on a clock
// that skips all waiting.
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
	"github.com/tapdip/tapdip/internal/synth/demoworld"
)

// R is how much faster the simulated retweets come once a topic trends.
const R = demoworld.R

// Week is how long new topics keep appearing.
const Week = 7 * 24 * time.Hour

// name is the source's name in a dataset.
const name = "demo"

// topics is how many begin to trend in the week.
const topics = 22

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

// A Source is the simulated service. Give it to the crawler as both the source
// and the clock.
type Source struct {
	*x.Source
	seed    uint64
	network crawler.KnownNetwork
	server  *http.Server
	now     atomic.Int64 // Unix nanoseconds
}

// Start generates the week that seed stands for, and serves it on loopback.
func Start(seed uint64) (*Source, error) {
	spec := standin.Spec{Start: monday, Length: Week, Topics: topics}
	return serve(standin.NewCascadeWorld(spec, demoworld.Topics(seed)), seed, crawler.KnownNetwork{
		Graph: "demo",
		Trend: demoworld.Trend,
		Delay: fmt.Sprintf("weibull:shape=%g,scale=%g", demoworld.DelayShape, demoworld.DelayScale),
		Prob:  "wc",
	})
}

// Resume is [Start] for a folder that may hold a crawl already. If release 1 began
// that crawl, it serves that release's week, which has no network and no users.
func Resume(dir string, seed uint64) (*Source, error) {
	// What is wrong with the folder, if anything, is for the crawl to report.
	status, err := crawler.ReadStatus(dir)
	begun := err == nil && status.Source == name && len(status.Topics) > 0
	if !begun || status.KnownNetwork != (crawler.KnownNetwork{}) {
		return Start(seed)
	}
	world := standin.NewWorld(standin.Spec{
		Seed: seed, Start: monday, Length: Week, Topics: topics, Posts: 400, Retweets: 4000, R: R, Anonymous: true,
	})
	return serve(world, seed, crawler.KnownNetwork{})
}

func serve(world *standin.World, seed uint64, network crawler.KnownNetwork) (*Source, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("cannot serve the demo on this machine: %w", err)
	}
	s := &Source{seed: seed, network: network}
	s.Advance(monday)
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

// Terms are those of X, but for the name and the known parameters.
func (s *Source) Terms() crawler.Terms {
	t := s.Source.Terms()
	t.Name, t.Scope = name, fmt.Sprint("seed ", s.seed)
	t.KnownR, t.KnownNetwork = R, s.network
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
