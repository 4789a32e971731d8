package data

import (
	"fmt"
	"path/filepath"
)

// The names inside a dataset's folder.
const (
	topicsName    = "topics.parquet"
	retweetsName  = "retweets"
	journalName   = "journal"
	droppedPrefix = "journal-dropped-"
	lockName      = "writer.lock"
	stagingPrefix = "staging-"
	parquetSuffix = ".parquet"
)

// A file costs about as much to write as a thousand rows do, so small topics
// share. The first topics do not: in most datasets, one file is then one topic.
// The rest are taken in blocks, in order, and each block has one shared file.
// A topic that outgrows it moves to a file of its own, and never moves back.
const (
	unsharedTopics = 256
	blockSize      = 1024 // topics
	smallTopicRows = 256  // the most that a topic in a shared file has
)

// blockOf returns the block of topic i. Block 0 is the topics that do not share.
func blockOf(i int) int { return (i + blockSize - unsharedTopics) / blockSize }

// A placement says which file holds a topic's rows.
type placement uint8

const (
	noFile placement = iota
	ownFile
	sharedFile
)

// mayShare reports whether topic i, with that many rows, can be in a shared file.
func mayShare(i, rows int) bool { return i >= unsharedTopics && rows <= smallTopicRows }

// stem returns the name, less its suffix, of the file of topic i. Shared files
// sort after the others, which [Dataset.publish] relies on.
func (p placement) stem(i int) string {
	if p == sharedFile {
		return fmt.Sprintf("shared-%06d", blockOf(i))
	}
	return fmt.Sprintf("%06d", i+1)
}

// fileName returns the name in retweets/ of the file of topic i, or "" for none.
func (p placement) fileName(i int) string {
	if p == noFile {
		return ""
	}
	return p.stem(i) + parquetSuffix
}

func (d *Dataset) path(name string) string { return filepath.Join(d.dir, name) }

func (d *Dataset) retweetsPath(stem string) string {
	return filepath.Join(d.dir, retweetsName, stem+parquetSuffix)
}

// stagingDir is the folder for the files of a commit. They have no suffix there,
// so that other programs' searches for Parquet files pass them by.
func (d *Dataset) stagingDir(commit int64) string { return d.path(fmt.Sprint(stagingPrefix, commit)) }
