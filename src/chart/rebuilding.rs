//! Building an analysis again in one store, so that each node has what the whole tree says of it.

use super::{Analysis, Chart, Licence, Tree};
use crate::grammar::{Cursor, Grammar, Reached, Rule};
use crate::solve::{Flow, Limit, Machine, Mode};
use crate::syntax::deep;
use crate::tfs::{Frozen, Node};
use std::ops::ControlFlow::{Break, Continue};

/// Each subtree after its daughters, with its structure.
type Built<'t> = Vec<(&'t Tree, Node)>;
type Reader<'r, 't> = &'r mut dyn FnMut(&mut Machine, &Built<'t>);

/// Shows `read` the first way in which the tree's rules go together; breaks if there is one.
pub fn rebuild<'t>(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &Chart,
    tree: &'t Tree,
    read: Reader<'_, 't>,
) -> Flow {
    Rebuilding {
        grammar,
        chart,
        is_exact: false,
        built: Vec::new(),
        read,
    }
    .start(machine, tree)
}

/// The structures of an analysis's nodes, each before its daughters, as the whole tree and the root
/// leave them. There are none if that needs the engine, whose side effects must not be repeated.
pub fn structures_in_tree(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &Chart,
    analysis: &Analysis,
    root: Option<&Rule>,
) -> Option<Frozen> {
    let mut found = None;
    let mut read = |machine: &mut Machine, built: &Built| {
        let own = |tree: &Tree| built.iter().find(|(other, _)| std::ptr::eq(*other, tree));
        let nodes: Vec<Node> = analysis
            .tree
            .nodes()
            .filter_map(own)
            .map(|(_, node)| *node)
            .collect();
        let Some(root) = root else {
            found = Some(machine.store.freeze(&nodes));
            return;
        };
        let frame = machine.store.thaw(&root.frame);
        let _ = root.each_use(machine, frame, nodes[0], &mut |machine| {
            if machine.store.freeze(&[frame.item(0)]) != analysis.structure {
                return Ok(Continue(()));
            }
            found = Some(machine.store.freeze(&nodes));
            Ok(Break(()))
        });
    };
    let steps = machine.setting.limits.get(Limit::Steps);
    machine.speculate(Mode::Native, steps, |machine| {
        let read = &mut read;
        Rebuilding {
            grammar,
            chart,
            is_exact: true,
            built: Vec::new(),
            read,
        }
        .start(machine, &analysis.tree)
    });
    found
}
struct Rebuilding<'a, 't> {
    grammar: &'a Grammar,
    chart: &'a Chart,
    /// Whether a rule must give just the edge's structure. One with several solutions makes several edges.
    is_exact: bool,
    built: Built<'t>,
    read: Reader<'a, 't>,
}

impl<'t> Rebuilding<'_, 't> {
    fn start(mut self, machine: &mut Machine, tree: &'t Tree) -> Flow {
        // A subtree comes before its daughters here, and the right daughter before the left.
        let mut order = Vec::new();
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            order.push(tree);
            pending.extend(&tree.children);
        }
        let mark = machine.store.mark();
        let flow = self.go_on(machine, &order);
        machine.store.rollback(mark);
        flow
    }

    /// Builds the subtrees in `order`, from its end.
    fn go_on(&mut self, machine: &mut Machine, order: &[&'t Tree]) -> Flow {
        let Some((&tree, later)) = order.split_last() else {
            (self.read)(machine, &self.built);
            return Ok(Break(()));
        };
        let Licence::Rule(number) = tree.licence else {
            let word = machine
                .store
                .thaw(&self.chart.edges[tree.edge as usize].structure);
            return self.add(machine, (tree, word.item(0)), later);
        };
        let rule = &self.grammar.rules[number as usize];
        let frame = machine.store.thaw(&rule.frame);
        let structure = |child: &Tree| {
            self.built
                .iter()
                .rev()
                .find(|(own, _)| std::ptr::eq(*own, child))
        };
        let daughters: Vec<Node> = tree
            .children
            .iter()
            .filter_map(structure)
            .map(|(_, node)| *node)
            .collect();
        rule.take(
            machine,
            frame,
            Cursor::default(),
            &daughters,
            &mut |machine| {
                let own = &*self.chart.edges[tree.edge as usize].structure;
                if self.is_exact && machine.store.freeze(&[frame.item(0)]) != *own {
                    return Ok(Continue(()));
                }
                self.add(machine, (tree, frame.item(0)), later)
            },
        )
    }

    fn add(&mut self, machine: &mut Machine, node: (&'t Tree, Node), later: &[&'t Tree]) -> Flow {
        self.built.push(node);
        let flow = deep(|| self.go_on(machine, later));
        self.built.pop();
        flow
    }
}

impl Rule {
    /// Calls `then` for each way in which the rule takes just these daughters.
    pub(super) fn take<'g>(
        &self,
        machine: &mut Machine<'g>,
        frame: Node,
        from: Cursor,
        daughters: &[Node],
        then: &mut dyn FnMut(&mut Machine<'g>) -> Flow,
    ) -> Flow {
        self.advance(machine, frame, from, &mut |machine, reached| {
            machine.store.leave_description();
            match (reached, daughters) {
                (Reached::Complete, []) => then(machine),
                (
                    Reached::Needs {
                        daughter, after, ..
                    },
                    [first, later @ ..],
                ) if machine.store.unify(daughter, *first) => {
                    self.take(machine, frame, after, later, then)
                }
                _ => Ok(Continue(())),
            }
        })
    }
}
