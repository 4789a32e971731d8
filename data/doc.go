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
//	retweets/*.parquet        one row a retweet; a file holds one topic, or many small ones
//	journal                   commits that are not in the Parquet files yet
//
// A file is only ever replaced whole, so another program that reads
// retweets/*.parquet never sees a row twice. A topic's rows are only ever
// appended to, or given a user, author or parent that they lacked, and its file
// notes when they were. So a snapshot is no more than a commit number and a row
// count for each topic.
//
// Account IDs are personal data. A dataset that holds them says who passed on what.
package data
