// Package handle lets an exported type carry a value without exporting it. The type embeds
// a [Handle] under an unexported alias, and other packages of this module call [Open].
package handle

// A Handle holds a value. It is comparable if the value is.
type Handle[T any] struct{ value T }

// New returns a handle on value.
func New[T any](value T) Handle[T] { return Handle[T]{value: value} }

func (h Handle[T]) open() T { return h.value }

// A Holder embeds a Handle.
type Holder[T any] interface{ open() T }

// Open returns the value inside a holder, such as a *dip.Graph.
func Open[T any](holder Holder[T]) T { return holder.open() }
