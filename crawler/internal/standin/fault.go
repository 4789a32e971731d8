package standin

import "net/http"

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

// The faults of X alone. Only Options.Script produces them.
const (
	ExpiredToken Fault = passingFaults + 1 + iota
	RateLimitTyped
	RateLimitCode88
	Unauthorized
	CreditsDepleted
	PaymentRequired
	NotEnrolled
	OfficialClient
	SpendCap
	MonthlyCap
	DailyCap
)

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
