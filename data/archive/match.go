package archive

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// content is what a post says.
type content struct {
	text     string
	hashtags []string // without the '#'

	isRetweetsOwn bool // the original's was not in the file
}

func (c content) empty() bool { return c.text == "" && len(c.hashtags) == 0 }

// allHashtags returns the hashtags that are listed, and then those of the text.
func (c content) allHashtags() []string {
	return append(slices.Clip(c.hashtags), hashtagsIn(plainText(c.text))...)
}

// A matcher finds the topics of a post, much as X's search would. A topic that
// is a hashtag matches that hashtag. Any other matches its words in a row, or
// run together as a hashtag.
type matcher struct {
	byHashtag   map[string][]*topic
	byFirstWord map[string][]phrase
}

type phrase struct {
	words []string
	topic *topic
}

func newMatcher(topics []*topic) *matcher {
	m := &matcher{byHashtag: map[string][]*topic{}, byFirstWord: map[string][]phrase{}}
	for _, t := range topics {
		name := fold(t.Name)
		tag, isHashtag := strings.CutPrefix(name, "#")
		if !isHashtag || tag != leadingWord(tag) {
			w := words(name)
			if len(w) == 0 {
				continue
			}
			m.byFirstWord[w[0]] = append(m.byFirstWord[w[0]], phrase{words: w, topic: t})
			tag = strings.Join(w, "")
		}
		m.byHashtag[tag] = append(m.byHashtag[tag], t)
	}
	return m
}

func (m *matcher) match(c content) []*topic {
	var found []*topic
	add := func(topics ...*topic) {
		for _, t := range topics {
			if !slices.Contains(found, t) {
				found = append(found, t)
			}
		}
	}
	for _, tag := range c.hashtags {
		add(m.byHashtag[fold(tag)]...)
	}
	text := fold(plainText(c.text))
	for _, tag := range hashtagsIn(text) {
		add(m.byHashtag[tag]...)
	}
	if len(m.byFirstWord) > 0 {
		w := words(text)
		for i, word := range w {
			for _, p := range m.byFirstWord[word] {
				if slices.Equal(p.words, w[i:min(len(w), i+len(p.words))]) {
					add(p.topic)
				}
			}
		}
	}
	return found
}

var link = regexp.MustCompile(`https?://[!-~]+`)

// plainText removes links and escapes: X's of HTML, twarc-csv's for a new line, and those of [unescape].
func plainText(text string) string {
	text = strings.ReplaceAll(unescape(text), `\n`, "\n")
	if strings.Contains(text, "://") {
		text = link.ReplaceAllString(text, "\n")
	}
	return html.UnescapeString(text)
}

// fold removes the differences of letter case, width and composition.
func fold(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(s)
	}
	// Folding İ leaves a loose dot, and an emoji may have a selector or not.
	return ignorable.Replace(cases.Fold().String(norm.NFKC.String(s)))
}

var ignorable = strings.NewReplacer("i\u0307", "i", "\ufe0f", "")

// inWord reports whether r can be part of a word or a hashtag.
func inWord(r rune) bool {
	if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
		return true
	}
	const zeroWidthNonJoiner = '\u200c' // stands inside Persian words
	return r >= utf8.RuneSelf && (unicode.IsMark(r) || r == zeroWidthNonJoiner || r == '・')
}

// unspaced reports whether r is of a script that puts no spaces around words,
// or, as Korean does, joins particles to them.
func unspaced(r rune) bool {
	const thai = 0xe00 // the first of these scripts
	return r >= thai && (r == 'ー' || unicode.In(r, unspacedScripts...))
}

var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar,
}

func leadingWord(s string) string { return s[:len(s)-len(strings.TrimLeftFunc(s, inWord))] }

// hashtagsIn returns the hashtags of a text, without the '#'. One that an
// ellipsis cuts short is not among them.
func hashtagsIn(text string) []string {
	var tags []string
	for {
		before, after, ok := strings.Cut(text, "#")
		if !ok {
			return tags
		}
		last, _ := utf8.DecodeLastRuneInString(before)
		opensWord := !inWord(last) || unspaced(last)
		tag := leadingWord(after)
		cutShort := after[len(tag):] == "..."
		if tag != "" && opensWord && !cutShort {
			tags = append(tags, tag)
		}
		text = after
	}
}

// words splits text at spaces and punctuation. A mention keeps its '@', and
// each symbol, or character of an unspaced script, is a word of its own.
func words(text string) []string {
	var out []string
	start := -1
	for i, r := range text {
		alone := unspaced(r) || unicode.IsSymbol(r)
		joins := !alone && inWord(r)
		if start >= 0 && !joins {
			out, start = append(out, text[start:i]), -1
		}
		if alone {
			out = append(out, string(r))
		} else if start < 0 && (joins || r == '@') {
			start = i
		}
	}
	if start >= 0 {
		out = append(out, text[start:])
	}
	return out
}

var taggedHashtag = regexp.MustCompile(`["'](?:tag|text)["']\s*:\s*["']([^"']*)`)

// hashtagsOfCell reads a list of hashtags, bare or as JSON, Python or R print it.
func hashtagsOfCell(cell []byte) []string {
	if isMissing(cell) {
		return nil
	}
	text := unescape(strings.TrimPrefix(string(cell), "c("))
	if !strings.Contains(text, "{") {
		return strings.FieldsFunc(text, func(r rune) bool { return !inWord(r) })
	}
	var tags []string
	for _, m := range taggedHashtag.FindAllStringSubmatch(text, -1) {
		tags = append(tags, m[1])
	}
	return tags
}
