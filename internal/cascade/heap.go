package cascade

import "math"

// hitHeap is a binary min-heap of hits by distance. The bits of a float that is
// not negative sort as the float does, so a hit fits one integer.
type hitHeap []uint64

func (h *hitHeap) push(hit Hit) {
	item := uint64(math.Float32bits(hit.Dist))<<32 | uint64(hit.Node)
	*h = append(*h, item)
	a := *h
	i := len(a) - 1
	for ; i > 0 && a[(i-1)/2] > item; i = (i - 1) / 2 {
		a[i] = a[(i-1)/2]
	}
	a[i] = item
}

func (h hitHeap) top() Hit {
	return Hit{Node: uint32(h[0]), Dist: math.Float32frombits(uint32(h[0] >> 32))}
}

func (h *hitHeap) pop() Hit {
	top, a := h.top(), *h
	last := len(a) - 1
	item, i := a[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		child += oneIf(a[child+1] < a[child]) // the smaller of the two
		if a[child] >= item {
			break
		}
		a[i], i = a[child], child
	}
	a[i] = item
	*h = a[:last]
	return top
}
