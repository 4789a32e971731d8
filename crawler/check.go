package crawler

// A CheckReport says how a service's replies compare with what its client expects.
// It comes from the Check method of a source of package x or bluesky.
type CheckReport struct {
	Source string `json:"source"`
	// Ready means that a crawl would get retweets, and Route names the route that it would take.
	Ready bool   `json:"ready"`
	Route string `json:"route,omitempty"`
	// Spent counts a request whose reply was lost at the most that it can cost.
	Spent Money       `json:"spent"`
	Calls []CallCheck `json:"calls"`
}

// A CallCheck is the result of one call.
type CallCheck struct {
	Call string `json:"call"`
	// Outcome is "fine", "differs" if a crawl can use the reply all the same, "fails" or "skipped".
	Outcome  string    `json:"outcome"`
	Findings []Finding `json:"findings"`
	// Replies has more than one if the client had to ask again.
	Replies []ReplyShape `json:"replies,omitempty"`
}

// A Finding is one thing that was not as expected.
type Finding struct {
	// What and Effect, which says what it means for a crawl, hold nothing from any reply's body.
	What   string `json:"what"`
	Effect string `json:"effect,omitempty"`
	// Detail, if not empty, is the whole error. It may quote the service, and so name a topic or an account.
	Detail string `json:"detail,omitempty"`
}

// A ReplyShape describes a reply without any of its values.
type ReplyShape struct {
	// Status is 0 if no reply came.
	Status int `json:"status"`
	// Headers names those of the headers that a client reads which the reply has.
	Headers []string `json:"headers"`
	// Fields gives the kinds of value at each path, such as "digits" for "$.data[].id".
	Fields map[string]string `json:"fields"`
}
