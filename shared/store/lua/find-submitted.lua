--- @include submissions
answerIfRepeated()
