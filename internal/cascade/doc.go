// Package cascade draws the continuous-time independent cascade and linear threshold
// models: backwards from a root, for reverse-reachable (RR) sets, and forwards from
// seeds, for simulation.
//
// Chance enters only through the live-edge graph: which arcs pass the topic on,
// and after what delays. That graph is seldom written out. A node's live arcs are
// drawn from a random stream that depends only on the run's key and the node, so
// they come out the same each time. A search can therefore expand a node again
// when a shorter path to it turns up, and need not visit nodes in strict order.
//
// A distance is a sum of delays at rate 1. A [Clock] turns it into real time.
package cascade
