// Package data stores trending topics and their retweets in a folder of
// Parquet files, and reads them back a topic at a time.
//
// A [Writer] adds to a dataset: a page at a time with [Writer.Commit], or a
// whole [Batch] at once with [Writer.Import]. Either happens completely or not
// at all, even if the process is killed or the disk fills. There is one writer
// at a time and any number of readers. [Open] returns a snapshot that later
// writes do not change.
//
// The folder holds
//
//	topics.parquet            one row a topic, the format version, the checkpoints
//	retweets/000001.parquet   one file a topic, one row a retweet
//	journal                   commits that are not in the Parquet files yet
//
// A topic's rows are only ever appended to, and its file is only ever replaced
// whole. So another program that reads retweets/*.parquet never sees a row
// twice, and a snapshot is no more than a row count for each topic.
package data
