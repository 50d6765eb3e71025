"""The backlog of a cycle on graded grids, for counts that are too large to take one by one.

The recursion is that of the exact method: the joint law of the normal score and the backlog is
carried from period to period. But demand and backlog lie on some tens of nodes each, whose
spacing grows with the distance from where the probability is. A period is then one small matrix for
each score, whatever the size of the counts. As the steps shrink, the grids become all the whole
numbers.

grids        the nodes, and how probability is spread over them
demand       the grid of scores, and each period's demand given its score
outlines     where each period's backlog lies, and the grid that follows from it
laws         the work in a period, and the jobs that wait
period       the matrices of one period
chain        one pass through the periods, and the steady state
refinement   the estimate of the error, and the choice of steps
"""
