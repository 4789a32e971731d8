// Package dip picks the fewest seeds that make a topic reach a goal by a
// deadline, when the topic spreads faster once it trends.
//
// That is the TAP-DIP problem of Pan, Kuhnle, Li and Thai, "Popular Topics
// Spread Faster". Read a graph with [ReadGraph] or build one with [NewGraph],
// describe a [Problem], and call [Solve]. [Simulate] scores any list of seeds,
// [Maximize] finds the best k, and a [Sweep] solves a grid of problems on shared
// samples. A sample is a reverse-reachable (RR) set with its distances.
//
// Every result is a function of its inputs and of [Options.Seed]. The number of
// threads never changes it. Errors and warnings name the field that would cure them.
package dip
