package standin

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"time"
)

// Token is the only bearer token that the stand-in for X accepts.
const Token = "synthetic%2Ftoken%3Dfor-the-stand-in"

// XOptions choose which X to be, where the evidence conflicts.
type XOptions struct {
	Options
	// NewNames asks for post.fields and the like, and rejects tweet.fields. With
	// IgnoreOldNames as well, those are ignored instead.
	NewNames, IgnoreOldNames bool
	// From these times on, if they are not zero, keyword searches and searches by
	// retweets_of_tweet_id return no retweets.
	KeywordBlind, OperatorBlind time.Time
	// LookupBlind empties each post's list of retweets.
	LookupBlind bool
	// RefusedOperator, if not empty, is one that no query may hold, such as "min_reposts".
	RefusedOperator string
	// SearchLimit replaces the documented requests in 15 minutes, if not 0.
	SearchLimit int
}

// X is a stand-in for the X API.
type X struct {
	*server
	http.Handler
	XOptions
	topics map[string]*Topic // by search words
}

// NewX returns a stand-in that serves a world.
func NewX(world *World, options XOptions) *X {
	mux := http.NewServeMux()
	x := &X{Handler: mux, XOptions: options, topics: map[string]*Topic{}}
	x.server = newServer(world, options.Options, "UTC") // HTTP says GMT, but X's recorded replies do not
	for _, t := range world.Topics {
		x.topics[searchWords(t.Name)] = t
	}
	route := func(path string, limit int, spacing time.Duration, answer func(*exchange) (reply, *invalid)) {
		mux.Handle("GET /2/"+path, x.handle(func(e *exchange) reply { return x.guard(e, limit, spacing, answer) }))
	}
	route("trends/by/woeid/{woeid}", 75, 0, x.trends)
	route("tweets/search/recent", cmp.Or(options.SearchLimit, 450), 0, x.search)
	route("tweets/search/all", 300, time.Second, x.search)
	route("tweets/counts/recent", 300, 0, x.counts)
	route("tweets/counts/all", 300, 0, x.counts)
	route("tweets/{id}/retweets", 75, 0, x.lookup)
	return x
}

func xProblem(status int, title, kind, more string) reply {
	return reply{status, fmt.Sprintf(`{"title":%q,"detail":%q,"type":%q%s}`, title, title, kind, more)}
}

// The types of X's problems.
const (
	problems  = "https://api.twitter.com/2/problems/"
	forbidden = problems + "client-forbidden"
)

var xRefusals = map[Fault]reply{
	Unavailable:     xProblem(503, "Service Unavailable", "about:blank", `,"status":503`),
	Unauthorized:    xProblem(401, "Unauthorized", "about:blank", `,"status":401`),
	CreditsDepleted: xProblem(402, "CreditsDepleted", problems+"credits", ""),
	PaymentRequired: xProblem(402, "Payment Required", "https://api.x.com/2/problems/credits-depleted", ""),
	NotEnrolled:     xProblem(403, "Client Forbidden", forbidden, `,"reason":"client-not-enrolled"`),
	OfficialClient:  xProblem(403, "Client Forbidden", forbidden, `,"reason":"official-client-forbidden"`),
	UserTokenOnly:   xProblem(403, "Unsupported Authentication", problems+"unsupported-authentication", ""),
	SpendCap:        xProblem(403, "SpendCapReached", problems+"credits", ""),
	MonthlyCap:      xProblem(429, "UsageCapExceeded", problems+"usage-capped", `,"period":"Monthly","scope":"Product"`),
	DailyCap:        xProblem(429, "UsageCapExceeded", problems+"usage-capped", `,"period":"Daily","scope":"Account"`),
	RateLimitTyped:  xProblem(429, "Rate limit exceeded", "https://api.x.com/2/problems/rate-limit-exceeded", ""),
	RateLimitCode88: {429, `{"errors":[{"code":88,"message":"Rate limit exceeded"}]}`},
	OnlyErrors:      {200, `{"errors":[{"title":"Internal Error","detail":"Something is broken.","type":"about:blank"}]}`},
}

// gonePosts are the ways in which X says that a post's retweets cannot be had.
var gonePosts = map[Fault]reply{
	PostDeleted:     xProblem(404, "Not Found Error", problems+"resource-not-found", ""),
	PostProtected:   xProblem(403, "Authorization Error", problems+"not-authorized-for-resource", ""),
	PostUnavailable: {200, `{"errors":[` + xProblem(0, "Forbidden", problems+"resource-unavailable", "").body + `]}`},
}

// guard does what comes before any endpoint, and spells out its rejections.
func (x *X) guard(e *exchange, limit int, spacing time.Duration, answer func(*exchange) (reply, *invalid)) reply {
	if e.Header.Get("Authorization") != "Bearer "+Token {
		return xRefusals[Unauthorized]
	}
	admitted := x.admit(e, e.Pattern, "x-rate-limit-", limit, 15*time.Minute, spacing)
	if e.fault == NoRateHeaders {
		clear(e.header)
	}
	if refusal, ok := xRefusals[e.fault]; ok {
		return refusal
	}
	if !admitted {
		return xProblem(429, "Too Many Requests", "about:blank", `,"status":429`)
	}
	out, bad := answer(e)
	if bad == nil {
		return out
	}
	type cause struct {
		Parameters map[string][]string `json:"parameters"`
		Message    string              `json:"message"`
	}
	causes := jsonReply(0, []cause{{
		Parameters: map[string][]string{bad.parameter: e.query[bad.parameter]},
		Message:    bad.reason,
	}})
	return xProblem(400, "Invalid Request", problems+"invalid-request", `,"errors":`+causes.body)
}

func (x *X) trends(e *exchange) (reply, *invalid) {
	limit, bad := e.number("max_trends", 20, 1, 50)
	bad = cmp.Or(bad, e.only("max_trends", "trend.fields"), e.among("trend.fields", "trend_name", "tweet_count"))
	if bad != nil {
		return reply{}, bad
	}
	if !slices.Contains([]string{"1", "23424977", "23424975", "23424856", "44418"}, e.PathValue("woeid")) {
		return reply{}, invalidf("woeid", "The `woeid` value [%s] is not a place with trends", e.PathValue("woeid"))
	}
	type trend struct {
		Name string `json:"trend_name"`
	}
	var body struct {
		Data []trend `json:"data,omitempty"`
	}
	for _, i := range x.world.trending(e.now, limit) {
		body.Data = append(body.Data, trend{x.world.Topics[i].Name})
	}
	x.tally.Millis += 10
	return jsonReply(http.StatusOK, body), nil
}
