package match

// An event is a post, or a message that reaches a user.
type event struct {
	reading  float64 // of the clock
	node     uint32
	post     int32 // at the root of the message's path
	original bool
}

// A queue is a binary heap of events, the earliest first. container/heap would
// allocate for each.
type queue []event

func (q *queue) push(e event) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for i > 0 && heap[(i-1)/2].reading > e.reading {
		heap[i] = heap[(i-1)/2]
		i = (i - 1) / 2
	}
	heap[i] = e
}

func (q *queue) pop() event {
	heap, size := *q, len(*q)-1
	first, last := heap[0], heap[size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].reading < heap[child].reading {
			child++
		}
		if heap[child].reading >= last.reading {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = last
	*q = heap[:size]
	return first
}
