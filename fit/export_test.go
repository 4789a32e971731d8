package fit

var MaxLikelihood = maxLikelihood
