package archive

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

const absent = -1

// A mapping says which of a table's headers holds each column. The same mapping
// serves delimited text, sheets, Parquet and JSON.
type mapping struct {
	at      [columns]int // the position in header, or absent
	dialect dialect      // zero if the table is in none
	handles bool         // accounts are named by handle
	// guessedUser says that "author_id" was taken for the retweeter.
	guessedUser bool

	header []string
	keys   []string // of the headers that no column has taken yet
}

// mapColumns finds the columns: first those stated, then those of the table's
// dialect, and then those with a common header.
func mapColumns(header []string, stated *statedColumns) *mapping {
	m := &mapping{header: header, keys: make([]string, len(header))}
	for at, name := range header {
		m.keys[at] = table.HeaderKey(name)
	}
	for column, name := range stated.header {
		m.at[column] = m.findStated(name)
	}
	m.dialect = m.findDialect()
	for _, at := range m.at {
		if at != absent {
			m.keys[at] = ""
		}
	}
	for _, known := range []*headers{&m.dialect.headers, &commonHeaders} {
		for column, names := range known {
			if stated.header[column] == "" {
				m.take(column, names)
			}
		}
	}
	m.placeAuthorID()
	if !m.has(userColumn) && !m.has(authorColumn) && m.find(m.dialect.handles[retweet]) != absent {
		m.take(userColumn, m.dialect.handles[retweet])
		m.take(authorColumn, m.dialect.handles[original])
		m.handles = true
	}
	for column := range m.at {
		if stated.ignored[column] || stated.header[column] != "" && m.findStated(stated.header[column]) == absent {
			m.at[column] = absent
		}
	}
	return m
}

func (m *mapping) has(column int) bool { return m.at[column] != absent }

// name returns the header of a column, or its name if it has none.
func (m *mapping) name(column int) string {
	if m.has(column) {
		return m.header[m.at[column]]
	}
	return columnNames[column]
}

// findStated returns the position of a header, spelled exactly so or else nearly.
func (m *mapping) findStated(name string) int {
	if name == "" {
		return absent
	}
	key := table.HeaderKey(name)
	if at := slices.Index(m.header, name); at != absent || key == "" {
		return at
	}
	return slices.IndexFunc(m.header, func(header string) bool { return table.HeaderKey(header) == key })
}

// find returns the position of the first of the names that is a header not yet taken.
func (m *mapping) find(names string) int {
	for name := range strings.FieldsSeq(names) {
		if at := slices.Index(m.keys, table.HeaderKey(name)); at != absent {
			return at
		}
	}
	return absent
}

// take gives a column, unless it has one, the first of the names that is found.
func (m *mapping) take(column int, names string) {
	if m.has(column) {
		return
	}
	m.at[column] = m.find(names)
	if m.has(column) {
		m.keys[m.at[column]] = ""
	}
}

// findDialect returns the dialect whose header for the original's ID the table uses.
// If a stated or common header gives the original, that is the one it uses.
func (m *mapping) findDialect() dialect {
	used := m.at[originalIDColumn]
	if used == absent {
		used = m.find(commonHeaders[originalIDColumn])
	}
	hasOriginalTime := m.has(originalTimeColumn) || m.find(commonHeaders[originalTimeColumn]) != absent
	for _, d := range dialects {
		at := m.find(d.headers[originalIDColumn])
		if at == absent || d.beside != "" && m.find(d.beside) == absent {
			continue
		}
		// Beside a time for the original, "retweet_id" keeps its common meaning.
		isRetweetsOwn := at == m.at[idColumn] || hasOriginalTime && at == m.find(commonHeaders[idColumn])
		if at == used || used == absent && !isRetweetsOwn {
			return d
		}
	}
	return dialect{}
}

// placeAuthorID decides what "author_id" means in a table of no known dialect. In a
// table of posts, it is the author of the row's post, and so the retweeter. Beside
// a column for the retweeter, or one called "original_…", it is the original's author.
func (m *mapping) placeAuthorID() {
	const header = "author_id"
	switch {
	case m.dialect.headers[originalIDColumn] != "":
	case m.has(authorColumn):
		m.take(userColumn, header)
	case m.has(userColumn), m.onlyRetweets():
		m.take(authorColumn, header)
	default:
		m.take(userColumn, header)
		m.guessedUser = m.has(userColumn)
	}
}

// onlyRetweets reports whether the table is one of retweets only, where no row
// may do without an original. Other tools' tables hold all kinds of post.
func (m *mapping) onlyRetweets() bool {
	return strings.HasPrefix(strings.ToLower(m.name(originalIDColumn)), "original")
}

// gives reports whether some column gives the ID or the time of a post.
func (m *mapping) gives(side int) bool { return m.has(idColumn+side) || m.has(timeColumn+side) }

// hasContent reports whether there is anything to match topics against.
func (m *mapping) hasContent() bool { return m.has(textColumn) || m.has(hashtagsColumn) }

// format names the table's writer, if it is known, and its form.
func (m *mapping) format(form string) string { return strings.TrimSpace(m.dialect.tool + " " + form) }

const columnsAdvice = "a table needs retweet_id or retweet_time, and original_id or original_time; " +
	"if they have other headers, set Options.Columns"

// check says what keeps a table with this header from being read.
func (m *mapping) check(stated *statedColumns) error {
	found := table.ListColumns(m.header)
	for column, name := range stated.header {
		if name != "" && !m.has(column) {
			return notArchiveError{errNoHeader(column, name, m.header)}
		}
	}
	for side, post := range [sides]string{"retweet", "original post"} {
		if !m.gives(side) {
			return notArchiveError{
				fmt.Errorf("no column gives the ID or the time of the %s (%s); %s", post, found, columnsAdvice),
			}
		}
	}
	for column, at := range m.at {
		if at != absent && m.hasTwin(column, stated) {
			return fmt.Errorf("two columns are called %s; rename or remove one", input.Quote(m.header[at]))
		}
	}
	if m.dialect.needsKind && !m.has(kindColumn) && !stated.ignored[kindColumn] {
		return fmt.Errorf("%s also holds quoted posts, and the column of types that tells them from retweets "+
			"is missing (%s); export the table with it", strings.ToLower(m.name(originalIDColumn)), found)
	}
	return nil
}

// hasTwin reports whether another header could as well be the column's. Headers
// that differ in spelling are told apart if the column is stated, or is not essential.
func (m *mapping) hasTwin(column int, stated *statedColumns) bool {
	name := m.name(column)
	isLink := userColumn <= column && column <= parentColumn
	exactOnly := stated.header[column] != "" || isLink || column == isRetweetColumn
	for at, other := range m.header {
		alike := other == name || !exactOnly && table.HeaderKey(other) == table.HeaderKey(name)
		if alike && !slices.Contains(m.at[:], at) {
			return true
		}
	}
	return false
}

func errNoHeader(column int, stated string, header []string) error {
	return fmt.Errorf("no column is called %s, which Options.Columns gives for %s (%s)",
		input.Quote(stated), columnNames[column], table.ListColumns(header))
}
