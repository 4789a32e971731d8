// Package stats holds the tests with which Pan, Kuhnle, Li and Thai ("Popular
// Topics Spread Faster") compare retweet delays before and after a topic
// trends, and the few tools needed to summarise many such comparisons.
//
// [Compare] is the paper's procedure for one topic. Its p-values treat retweets
// as independent, which retweets of one post are not, and its ratio of mean
// delays is not the rate increase of the paper's diffusion model. Package fit
// estimates that.
//
// No function here changes its arguments or does any I/O.
package stats

import "errors"

// Errors for samples on which a statistic is undefined.
var (
	ErrSampleSize   = errors.New("the sample is too small")
	ErrNotFinite    = errors.New("the sample holds NaN or an infinite value")
	ErrZeroVariance = errors.New("the values do not vary within either sample")
	ErrZeroMean     = errors.New("the mean delay after the trend is zero, so the ratio is undefined")
)
