package cli

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/tapdip/tapdip/internal/input"
)

// programs are the names that may head a section of a config file.
var programs = []string{"crawl", "analyze", "solve"}

// readConfig returns the settings for one program, each as the text that its
// flag would be given. The program's own section overrides the top level.
func (a *App) readConfig(known map[string]bool, encoding string) (map[string][]string, error) {
	path, program := a.config, a.name
	if path == "" {
		return nil, nil
	}
	v, err := a.parseConfig(path, encoding)
	if err != nil {
		return nil, err
	}
	keys := v.AllKeys()
	slices.Sort(keys)
	settings := map[string][]string{}
	for _, key := range keys {
		section, name, nested := strings.Cut(key, ".")
		if !nested || !slices.Contains(programs, section) {
			section, name = "", key
		}
		name = strings.ReplaceAll(name, "_", "-")
		forAnother := section != "" && section != program
		isEmptySection := slices.Contains(programs, name) && v.Get(key) == nil
		switch {
		case forAnother || isEmptySection:
		case !known[name]:
			return nil, Usagef("%s: unknown key %q; keys are named like the flags of %s, "+
				"and those for another command go in a section with its name", path, key, program)
		case section != "" || settings[name] == nil:
			settings[name] = flagText(v.Get(key))
		}
	}
	return settings, nil
}

func (a *App) parseConfig(path, encoding string) (*viper.Viper, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"yaml", "yml", "toml"}, format) {
		return nil, Usagef("--config %s: the name must end in .yaml, .yml or .toml", path)
	}
	file, err := input.Open(path, input.Options{Encoding: encoding})
	if err != nil {
		return nil, fmt.Errorf("--config: %w", err)
	}
	defer file.Close()
	text, err := file.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("--config: %w", err)
	}
	a.Warn(file.Warnings()...)
	codecs := viper.NewCodecRegistry()
	for _, extension := range []string{"yaml", "yml"} {
		if err := codecs.RegisterCodec(extension, verbatimYAML{}); err != nil {
			return nil, err
		}
	}
	v := viper.NewWithOptions(viper.WithCodecRegistry(codecs))
	v.SetConfigType(format)
	if err := v.ReadConfig(bytes.NewReader(text)); err != nil {
		var located interface{ Position() (row, column int) }
		if errors.As(err, &located) {
			row, _ := located.Position()
			path += ":" + strconv.Itoa(row)
		}
		return nil, Usagef("%s: %w", path, errors.Unwrap(err))
	}
	return v, nil
}

// flagText spells a decoded value as it would be typed after a flag.
func flagText(value any) []string {
	switch v := value.(type) {
	case nil:
		return nil
	case []any:
		var items []string
		for _, item := range v {
			items = append(items, flagText(item)...)
		}
		return items
	case float64:
		return []string{strconv.FormatFloat(v, 'f', -1, 64)}
	case time.Time:
		return []string{v.Format(time.RFC3339Nano)}
	default:
		return []string{fmt.Sprint(v)}
	}
}

// verbatimYAML keeps values as they were typed. The usual decoder would turn
// the topic 007 into 7, and give a zone to a time that has none.
type verbatimYAML struct{}

func (verbatimYAML) Encode(v map[string]any) ([]byte, error) { return yaml.Marshal(v) }

func (verbatimYAML) Decode(text []byte, into map[string]any) error {
	var doc yaml.Node
	if err := yaml.Unmarshal(text, &doc); err != nil || len(doc.Content) == 0 {
		return err
	}
	root := doc.Content[0]
	if root.Kind != yaml.MappingNode && root.Tag != "!!null" {
		// The decoder's own message would quote the text, which may be a token.
		return fmt.Errorf("line %d: expected lines of the form \"key: value\"", root.Line)
	}
	keepText(root)
	return root.Decode(&into)
}

func keepText(n *yaml.Node) {
	if n.Kind == yaml.ScalarNode && n.Tag != "!!null" && n.Tag != "!!merge" {
		n.Tag = "!!str"
	}
	for i, child := range n.Content {
		if n.Kind == yaml.MappingNode && i%2 == 0 { // so that two spellings of a key count as a repeat
			child.Value = strings.ReplaceAll(strings.ToLower(child.Value), "_", "-")
		}
		keepText(child)
	}
}
