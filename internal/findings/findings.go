// Package findings holds what an analysis found in each topic. Package analysis
// fills it in, and the analyze command prints and draws it.
//
// These types live here so that the library need not export them. Their JSON
// keys are those of "analyze --json".
package findings

import "context"

// Sizes and texts that both the analysis and its report need.
const (
	// MinLawTopics is the number of ratios from which laws are fitted and ranked.
	MinLawTopics = 10
	// SyntheticWarning is among the warnings when every topic is synthetic.
	SyntheticWarning = "the data is synthetic, and says nothing about real topics"
)

// A Study is the topic-by-topic part of an analysis.
type Study struct {
	Topics   []Topic   `json:"topics"`
	Skipped  []Skipped `json:"skipped"`
	Settings Settings  `json:"settings"`
	// NetworkDetail is nil without a graph. The command joins it with the fit.
	NetworkDetail *NetworkDetail `json:"-"`
	// Detail reads Topics[i] again for its figures, so the sources must still be open.
	Detail func(ctx context.Context, i int) (Detail, error) `json:"-"`
}
