package data

import "sync"

// A fileCache keeps the shared files that were decoded last, so that reading
// their topics one by one decodes each once. The zero value is ready to use.
type fileCache struct {
	mu    sync.Mutex
	files map[cacheKey]*cachedFile
	order []cacheKey // of the decoded files, oldest first
	bytes int
}

// The cache drops its oldest files when it is over its budget, but keeps one
// for each goroutine of a writer.
const (
	cacheBudget   = 256 << 20
	cacheMinFiles = maxFileWriters
)

type cacheKey struct {
	block  int
	detail detail
}

type cachedFile struct {
	once sync.Once
	file *retweetFile
	err  error
}

// get returns the file of a key. Callers that miss at the same time share one load.
func (c *fileCache) get(key cacheKey, load func() (*retweetFile, error)) (*retweetFile, error) {
	c.mu.Lock()
	cached := c.files[key]
	if cached == nil {
		if c.files == nil {
			c.files = map[cacheKey]*cachedFile{}
		}
		cached = &cachedFile{}
		c.files[key] = cached
	}
	c.mu.Unlock()
	cached.once.Do(func() {
		cached.file, cached.err = load()
		c.admit(key, cached)
	})
	return cached.file, cached.err
}

// admit accounts for a finished load. A failed one is forgotten, to be tried again.
func (c *fileCache) admit(key cacheKey, loaded *cachedFile) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if loaded.err != nil {
		delete(c.files, key)
		return
	}
	c.order = append(c.order, key)
	c.bytes += loaded.file.size()
	for c.bytes > cacheBudget && len(c.order) > cacheMinFiles {
		oldest := c.order[0]
		c.bytes -= c.files[oldest].file.size()
		delete(c.files, oldest)
		c.order = c.order[1:]
	}
}
