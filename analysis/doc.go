// Package analysis tests whether topics spread faster once they trend, and fits
// what the solver needs. It is the library behind the analyze command.
//
// [Open] reads datasets and archives. [Run] takes them, or any other
// [data.Source], and returns the verdict and the fit file. [Scan] looks at
// topics that have no trend time.
//
// Packages stats and fit work on plain numbers. This one takes the steps before
// them, where a bias can creep in: which retweets fall in the window, which
// times were watched, how coarse the times are, and which topics to skip.
package analysis
