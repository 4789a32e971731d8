package main

import (
	"cmp"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/tapdip/tapdip/cmd/internal/cli"
	"github.com/tapdip/tapdip/crawler"
	"github.com/tapdip/tapdip/crawler/bluesky"
	"github.com/tapdip/tapdip/crawler/demo"
	"github.com/tapdip/tapdip/crawler/x"
)

// sourceFlags choose and set up a service.
type sourceFlags struct {
	name, url, indexURL string
	x                   x.Config
	postPrice           float64
}

// sourceOnly lists the flags that not every source takes, with those that do.
var sourceOnly = []struct {
	flag    string
	sources []string
}{
	{"api-url", []string{"x", "bluesky"}},
	{"index-url", []string{"bluesky"}},
	{"woeid", []string{"x"}},
	{"full-archive", []string{"x"}},
	{"post-price", []string{"x"}},
}

// newSourceFlags returns the one set that all commands share, as a secret has one place to go.
func newSourceFlags(app *cli.App) *sourceFlags {
	s := new(sourceFlags)
	app.Secret("x-token", &s.x.Token)
	return s
}

func (s *sourceFlags) add(f *pflag.FlagSet) {
	f.IntSliceVar(&s.x.WOEIDs, "woeid", []int{1},
		"X: `places` whose trends to poll, such as 1 (the world) or 23424977 (the US)")
	f.BoolVar(&s.x.FullArchive, "full-archive", false, "X: search all of history, not the last 7 days")
	f.Float64Var(&s.postPrice, "post-price", 0.005, "X: `DOLLARS` that a post costs, should that change")
	f.StringVar(&s.url, "api-url", "", "`URL` of the service, in place of the public one")
	f.StringVar(&s.indexURL, "index-url", "",
		"Bluesky: `URL` of the backlink index (default --api-url if given, or "+bluesky.DefaultIndexURL+")")
	cli.Group(f, "Services", "woeid", "full-archive", "post-price", "api-url", "index-url")
}

// An opener sets the source in config, and returns the function that closes it.
type opener func(config *crawler.Config) (closeSource func(), err error)

// minPublicPoll keeps a slip of the finger from hammering a public service.
const minPublicPoll = 15 * time.Second

// open checks the flags against the chosen source, and runs its opener.
func (s *sourceFlags) open(app *cli.App, config *crawler.Config) (func(), error) {
	open, known := map[string]opener{"x": s.openX, "bluesky": s.openBluesky, "demo": openDemo}[s.name]
	if !known {
		return nil, cli.Usagef("--source must be x, bluesky or demo, not %q", s.name)
	}
	for _, only := range sourceOnly {
		if app.Origin(only.flag) == cli.FromFlag && !slices.Contains(only.sources, s.name) {
			return nil, cli.Usagef("--%s does not apply to --source %s", only.flag, s.name)
		}
	}
	pollsPublicService := s.name != "demo" && s.url == "" && !config.NoPoll
	if pollsPublicService && config.Poll > 0 && config.Poll < minPublicPoll {
		return nil, cli.Usagef("--poll must be at least %v for a public service, not %v", minPublicPoll, config.Poll)
	}
	return open(config)
}

// openChecker opens X or Bluesky for a check, which sees to its budget itself.
func (s *sourceFlags) openChecker(app *cli.App) (checker, func(), error) {
	config := crawler.Config{Budget: crawler.Dollar}
	closeSource, err := s.open(app, &config)
	source, _ := config.Source.(checker)
	return source, closeSource, err
}

func (s *sourceFlags) openX(config *crawler.Config) (_ func(), err error) {
	switch {
	case config.Budget == 0:
		return nil, cli.Usagef("--source x needs --budget DOLLARS, as X charges $5 for 1,000 posts")
	case s.x.Token == "":
		return nil, cli.Usagef("--source x needs a bearer token: set TAPDIP_X_TOKEN, or x-token in the config file")
	}
	if s.x.PostPrice, err = crawler.Dollars(s.postPrice); err != nil || s.x.PostPrice == 0 {
		return nil, cli.Usagef("--post-price must be above 0 and at most 1, not %v", s.postPrice)
	}
	s.x.URL = s.url
	source, err := x.New(s.x)
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	config.Source = source
	return source.Close, nil
}

func (s *sourceFlags) openBluesky(config *crawler.Config) (func(), error) {
	// Whoever names another service does not expect requests to the public index.
	source, err := bluesky.New(bluesky.Config{URL: s.url, IndexURL: cmp.Or(s.indexURL, s.url)})
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	config.Source = source
	return source.Close, nil
}

func openDemo(config *crawler.Config) (func(), error) {
	source, err := demo.Resume(config.Dir, config.Seed)
	if err != nil {
		return nil, err
	}
	config.Source, config.Clock = source, source
	config.PollFor = cmp.Or(config.PollFor, demo.Week)
	config.Note = nil // a week of events in a second is noise
	return source.Close, nil
}
