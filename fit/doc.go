// Package fit estimates r, the factor by which a topic spreads faster once it
// trends, and reads and writes the fit file that carries it to the solver.
//
// [Clock] fits one topic with the solver's own model, in which a clock runs r
// times as fast after the trend time, and [Placebo] repeats that fit at a false
// trend time. [Pool] combines topics. [CompareLaws] fits a distribution to any
// positive sample, such as the paper's ratios of mean delays. [ReadFile] opens
// a fit file.
//
// Delay laws are in hours throughout.
package fit
