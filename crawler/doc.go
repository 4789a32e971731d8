// Package crawler records when topics begin to trend, and collects their
// retweets from a window on either side of that time into a dataset.
//
// [Run] owns the schedule, the budget and the checkpoints. A [Source] only
// turns one request into one page; packages x, bluesky and demo provide them.
// Each page is committed together with the place to go on from, so a crawl can
// be stopped at any moment and run again. [ReadStatus] reports on a folder,
// and [Estimate] prices a crawl. A source's Check tries its service before one.
package crawler
