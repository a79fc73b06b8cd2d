% t(Number, Sentence, Description, Parses, Phenomenon). A count of 0 marks an ungrammatical
% sentence or a wrong meaning, and a count above 1 a real ambiguity in what a PP modifies.

t(1, "Kim sleeps.", @statement, 1, 'agreement').
t(2, "I sleep.", @statement, 1, 'agreement').
t(3, "They slept.", @statement, 1, 'agreement').
t(4, "The dog barks.", @statement, 1, 'agreement').
t(5, "The children sleep.", @statement, 1, 'agreement').
t(6, "I am happy.", @statement, 1, 'agreement').
t(7, "You are happy.", @statement, 1, 'agreement').
t(8, "I was happy.", @statement, 1, 'agreement').
t(9, "Kim sleep.", @statement, 0, 'agreement').
t(10, "I sleeps.", @statement, 0, 'agreement').
t(11, "The dogs barks.", @statement, 0, 'agreement').
t(12, "I are happy.", @statement, 0, 'agreement').
t(13, "They was happy.", @statement, 0, 'agreement').

t(14, "Every child likes a story.", @statement, 1, 'determiners').
t(15, "These dogs bark.", @statement, 1, 'determiners').
t(16, "Children like stories.", @statement, 1, 'determiners').
t(17, "Dog barks.", @statement, 0, 'determiners').
t(18, "A dogs bark.", @statement, 0, 'determiners').
t(19, "These dog barks.", @statement, 0, 'determiners').
t(20, "The Kim sleeps.", @statement, 0, 'determiners').
t(21, "The the dog barks.", @statement, 0, 'determiners').

t(22, "She likes them.", @statement, 1, 'case').
t(23, "They like her.", @statement, 1, 'case').
t(24, "Kim talks to me.", @statement, 1, 'case').
t(25, "Her likes them.", @statement, 0, 'case').
t(26, "They like she.", @statement, 0, 'case').
t(27, "Kim talks to I.", @statement, 0, 'case').

t(28, "Kim gave a book to Sandy.", @statement, 1, 'complements').
t(29, "Kim told the children a story.", @statement, 1, 'complements').
t(30, "Kim thinks Sandy sleeps.", @statement, 1, 'complements').
t(31, "Kim thinks that Sandy sleeps.", @statement, 1, 'complements').
t(32, "Kim likes.", @statement, 0, 'complements').
t(33, "Kim sleeps Sandy.", @statement, 0, 'complements').
t(34, "Kim gave to Sandy.", @statement, 0, 'complements').
t(35, "Kim talks by Sandy.", @statement, 0, 'complements').
t(36, "Kim thinks that Sandy sleep.", @statement, 0, 'complements').

t(37, "Kim tries to sleep.", @statement, 1, 'control').
t(38, "Kim persuaded them to talk to Lee.", @statement, 1, 'control').
t(39, "Kim tries sleep.", @statement, 0, 'control').
t(40, "Kim tries to sleeps.", @statement, 0, 'control').

t(41, "Kim can sleep.", @statement, 1, 'auxiliaries').
t(42, "Kim has slept.", @statement, 1, 'auxiliaries').
t(43, "The dog is barking.", @statement, 1, 'auxiliaries').
t(44, "Kim will have been sleeping.", @statement, 1, 'auxiliaries').
t(45, "Kim does not sleep.", @statement, 1, 'auxiliaries').
t(46, "Kim can sleeps.", @statement, 0, 'auxiliaries').
t(47, "Kim will can sleep.", @statement, 0, 'auxiliaries').
t(48, "Kim has sleeping.", @statement, 0, 'auxiliaries').
t(49, "Kim does not be happy.", @statement, 0, 'auxiliaries').
t(50, "Kim not sleeps.", @statement, 0, 'auxiliaries').

t(51, "Does Kim sleep?", @question, 1, 'inversion').
t(52, "Can they see her?", @question, 1, 'inversion').
t(53, "Is the dog happy?", @question, 1, 'inversion').
t(54, "Has Kim been sleeping?", @question, 1, 'inversion').
t(55, "Sleeps Kim?", @question, 0, 'inversion').
t(56, "Likes Kim Sandy?", @question, 0, 'inversion').
t(57, "Do Kim sleep?", @question, 0, 'inversion').
t(58, "Can them sleep?", @question, 0, 'inversion').
t(59, "Does Kim sleep.", @statement, 0, 'inversion').
t(60, "Kim thinks does Sandy sleep.", @statement, 0, 'inversion').

t(61, "The happy old dog barks.", @statement, 1, 'modifiers').
t(62, "Kim often sleeps.", @statement, 1, 'modifiers').
t(63, "Kim sleeps quietly.", @statement, 1, 'modifiers').
t(64, "Kim will sleep in the park.", @statement, 1, 'modifiers').
t(65, "The old dog in the park barks.", @statement, 1, 'modifiers').
t(66, "Kim saw the dog in the park.", @statement, 2, 'modifiers').
t(67, "Kim saw the child with the dog in the park.", @statement, 5, 'modifiers').
t(68, "Kim thinks Sandy sleeps in the park.", @statement, 2, 'modifiers').
t(69, "The dog old barks.", @statement, 0, 'modifiers').
t(70, "Kim likes often Sandy.", @statement, 0, 'modifiers').
t(71, "The quietly dog barks.", @statement, 0, 'modifiers').

t(72, "Kim was seen.", @statement, 1, 'passive').
t(73, "She was chased by the dogs.", @statement, 1, 'passive').
t(74, "The book was given to Kim by Sandy.", @statement, 1, 'passive').
t(75, "Kim was persuaded to sleep.", @statement, 1, 'passive').
t(76, "Has the dog been seen?", @question, 1, 'passive').
t(77, "Kim was slept.", @statement, 0, 'passive').
t(78, "Kim was seen Sandy.", @statement, 0, 'passive').
t(79, "Kim was saw by Sandy.", @statement, 0, 'passive').

t(80, "Sandy Kim likes.", @statement, 1, 'topicalisation').
t(81, "Her they like.", @statement, 1, 'topicalisation').
t(82, "To Sandy Kim gave a book.", @statement, 1, 'topicalisation').
t(83, "These books Kim thinks that Sandy likes.", @statement, 1, 'topicalisation').
t(84, "She they like.", @statement, 0, 'topicalisation').
t(85, "Sandy Kim likes Lee.", @statement, 0, 'topicalisation').
t(86, "Sandy does Kim like.", @statement, 0, 'topicalisation').

t(87, "Who sleeps?", @question, 1, 'wh-questions').
t(88, "Which dogs bark?", @question, 1, 'wh-questions').
t(89, "Who does Kim like?", @question, 1, 'wh-questions').
t(90, "Which book did Kim give to Sandy?", @question, 1, 'wh-questions').
t(91, "Who did Kim give the book to?", @question, 1, 'wh-questions').
t(92, "Who does Kim think Sandy likes?", @question, 1, 'wh-questions').
t(93, "What did Lee think that Kim tried to see?", @question, 1, 'wh-questions').
t(94, "Who was Kim seen by?", @question, 1, 'wh-questions').
t(95, "Who Kim likes?", @question, 0, 'wh-questions').
t(96, "Who does Kim like Sandy?", @question, 0, 'wh-questions').
t(97, "Who does Kim sleep?", @question, 0, 'wh-questions').
t(98, "Who does Kim think that sleeps?", @question, 0, 'wh-questions').
t(99, "Which dogs barks?", @question, 0, 'wh-questions').

t(100, "What does the dog in bark?", @question, 0, 'islands').
t(101, "What does Kim think the child with sleeps?", @question, 0, 'islands').

t(102, "Kim likes Sandy.", (@statement, loc:sem: @means((a_ like), [pred:(a_ kim), pred:(a_ sandy)])), 1, 'meaning').
t(103, "Sandy Kim likes.", (@statement, loc:sem: @means((a_ like), [pred:(a_ kim), pred:(a_ sandy)])), 1, 'meaning').
t(104, "Kim likes Sandy.", (@statement, loc:sem: @means((a_ like), [pred:(a_ sandy), pred:(a_ kim)])), 0, 'meaning').
t(105, "Kim was seen by Lee.", (@statement, loc:sem:args:[sem, args:[pred:(a_ lee), pred:(a_ kim)]]), 1, 'meaning').
