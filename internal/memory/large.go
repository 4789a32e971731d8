package memory

import "unsafe"

// hugePage is the size of a huge page on common machines.
const hugePage = 2 << 20

// Large is make for an array without pointers that will be filled, and then used
// at random. It asks for huge pages, which save most page faults and TLB misses.
func Large[T any](length int) []T {
	array := make([]T, length)
	var element T
	if size := length * int(unsafe.Sizeof(element)); size >= 2*hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), size))
	}
	return array
}
