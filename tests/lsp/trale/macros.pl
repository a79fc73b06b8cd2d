noun(Number) := (noun, number:Number).
singular := @noun(sg).
