package standin

import (
	"net/http"
	"time"
)

// A Fault is a way to answer one request badly.
type Fault int

// The passing faults, which both services have.
const (
	NoFault       Fault = iota
	RateLimited         // 429, with the limit used up
	Throttled           // 429, with requests remaining
	Unavailable         // 503, as JSON
	ServerError         // 500, with no body
	GatewayPage         // 502, as HTML
	GatewayText         // 504, as plain text
	BlockPage           // 403, as HTML
	PlainRefusal        // 400, not as JSON
	PortalPage          // 200, as HTML
	Stall               // billed, and never answered
	StallInBody         // billed, and half answered
	Hangup              // billed, and the connection closed
	EmptyPage           // no posts, but a token
	ShortPage           // one post, and a token
	RepeatedToken       // the token that was sent comes back
	DroppedToken        // a full page of X's without its token
	PartialErrors       // errors beside the data
	OnlyErrors          // 200, with errors and nothing else
	passingFaults
)

// The other faults, which only Options.Script produces.
const (
	// Of both services.
	ExpiredToken  Fault = passingFaults + 1 + iota
	MissingFields       // the items lack all that is optional
	EarlyRetweets       // retweets are dated before their originals
	LateRetweets        // retweets are dated in the future
	TimelessIDs         // IDs and record keys hold no time
	WrongClock          // the Date is an hour behind, and the rate limit's reset with it
	UnreadableDate

	// Of X alone.
	RateLimitTyped
	RateLimitCode88
	Unauthorized
	CreditsDepleted
	PaymentRequired
	NotEnrolled
	OfficialClient
	UserTokenOnly // 403, as from an endpoint that takes no app's token
	SpendCap
	MonthlyCap
	DailyCap
	NoRateHeaders
	PostDeleted     // 404, for a post's list of retweets
	PostProtected   // 403, for the same
	PostUnavailable // 200, with an error, for the same
	OldestFirst     // a page of a search is in the wrong order

	// Of Bluesky alone.
	FeedNotIndexed // 400, as for a feed that is very new
	FeedNeedsLogin // 401, from the feed's own server
	SearchLinks    // trends link to searches
	NewStatus      // trends have a status that has not been seen before
	NoParentsCall  // 404, as from an index that lacks getManyToMany
	NoVia          // getManyToMany finds nothing
	RenamedItems   // getManyToMany gives its items' fields other names
	EmptyIndex     // getBacklinks finds nothing
	endOfFaults
)

// Faults lists every fault.
func Faults() (all []Fault) {
	for f := NoFault + 1; f < endOfFaults; f++ {
		if f != passingFaults {
			all = append(all, f)
		}
	}
	return all
}

// retweetShifts are how far the faults that misdate retweets move them.
var retweetShifts = map[Fault]time.Duration{EarlyRetweets: -year, LateRetweets: year}

const year = 365 * 24 * time.Hour

const htmlPage = "<!DOCTYPE html>\n<html><body><h1>Something went wrong</h1></body></html>"

// brokenReplies are the faults that look the same on any service.
var brokenReplies = map[Fault]reply{
	ServerError:  {http.StatusInternalServerError, ""},
	GatewayPage:  {http.StatusBadGateway, htmlPage},
	GatewayText:  {http.StatusGatewayTimeout, "upstream request timeout"},
	BlockPage:    {http.StatusForbidden, htmlPage},
	PlainRefusal: {http.StatusBadRequest, "Bad Request"},
	PortalPage:   {http.StatusOK, htmlPage},
}
