owl ---> @singular.
sheep ---> @noun(sg).
sheep ---> @noun(pl).
% Neither pl nor @singular counts in a comment.
hoots ---> (verb, number:sg).
