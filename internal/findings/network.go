package findings

// NetworkDetail is what a network fit on a graph found, beyond what the fit file holds.
type NetworkDetail struct {
	// Users counts the different account ids in the input, and UsersInGraph those that are nodes.
	Users        int `json:"users"`
	UsersInGraph int `json:"users_in_graph"`
	// Retweets accounts for each row of the topics that were read.
	Retweets RetweetCounts `json:"retweets"`
	// SkippedTopics counts the topics in which no user of the graph was seen.
	SkippedTopics int   `json:"skipped_topics"`
	ExposedArcs   int64 `json:"exposed_arcs"`

	// FamilyLead is the log-likelihood by which the delays' family beat the other.
	FamilyLead float64          `json:"family_lead"`
	Intervals  NetworkIntervals `json:"intervals"`
	// ChanceInSpan is the chance that a typical arc fires within the observed span.
	// It is measured even where c and the delays' scale trade off. It is absent
	// where the probabilities are.
	ChanceInSpan *Interval `json:"chance_in_span,omitempty"`

	Forecasts *Forecasts `json:"forecasts,omitempty"`
}

// RetweetCounts puts each row under one head.
type RetweetCounts struct {
	FirstActs  int `json:"first_acts"`   // a user's first act in a topic
	Repeats    int `json:"repeats"`      // a later one
	NoUser     int `json:"no_user"`      // the row does not say who retweeted
	NotInGraph int `json:"not_in_graph"` // the retweeter is not a node
	Negative   int `json:"negative"`     // the retweet is dated before its post
	Unwatched  int `json:"unwatched"`    // it came after the watching ended
}

// Add adds other's counts to c's.
func (c *RetweetCounts) Add(other RetweetCounts) {
	c.FirstActs += other.FirstActs
	c.Repeats += other.Repeats
	c.NoUser += other.NoUser
	c.NotInGraph += other.NotInGraph
	c.Negative += other.Negative
	c.Unwatched += other.Unwatched
}

// An Interval is an estimate with its confidence interval.
type Interval struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// NetworkIntervals holds an interval for each parameter but r.
type NetworkIntervals struct {
	OutsideShare Interval `json:"outside_share"`
	// These are absent where the delay law was cut at the observed span.
	Shape *Interval `json:"shape,omitempty"`
	Scale *Interval `json:"scale,omitempty"`
	// These are absent where the probabilities are.
	C           *Interval `json:"c,omitempty"`
	InExponent  *Interval `json:"in_exponent,omitempty"`
	OutExponent *Interval `json:"out_exponent,omitempty"`
}

// Forecasts holds the forecasts of held-out topics by several methods.
type Forecasts struct {
	// The forecasts are made at a topic's age FromHours, for its age ToHours.
	FromHours float64 `json:"from_hours"`
	ToHours   float64 `json:"to_hours"`

	Topics  []HeldOut        `json:"topics"`
	Methods []ForecastMethod `json:"methods"`
}

// HeldOut is what happened in a held-out topic.
type HeldOut struct {
	Topic string `json:"topic"`
	// Early counts the users who were active when the forecast was made, and New those who followed.
	Early int `json:"early"`
	New   int `json:"new"`
}

// Size returns the topic's users after so many new ones. It is at least 1, so that it has a logarithm.
func (t HeldOut) Size(news float64) float64 { return max(float64(t.Early)+news, 1) }

// A ForecastMethod is one way to forecast, with how it fared.
type ForecastMethod struct {
	Name string `json:"name"`
	// New holds the forecast of new users for each held-out topic, and Predicted their sum.
	New          []float64 `json:"new"`
	Predicted    float64   `json:"predicted"`
	MedianFactor float64   `json:"median_factor"`
}

// The forecast methods, in the order in which they are listed.
const (
	ByNetworkFit      = "network fit"
	ByGraphOnly       = "network fit, through the graph only"
	ByWeightedCascade = "weighted cascade"
	ByRegression      = "regression on the early count"
	ByNoGrowth        = "no growth"
)
