//! Finds the strongly connected components of a graph: the largest sets of nodes that can all reach
//! each other. See Gabow, "Path-based depth-first search for strong and biconnected components"
//! (2000).

/// Returns the number of each node's component. A component has a higher number than any other that
/// it leads to.
pub(crate) fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    const UNKNOWN: usize = usize::MAX;
    let mut components = vec![UNKNOWN; successors.len()];
    let mut count = 0;
    // The nodes that are seen but in no component yet, and where each is among them.
    let mut open = Vec::new();
    let mut places = vec![UNKNOWN; successors.len()];
    // Where the runs of open nodes start that are known to lie on a cycle together.
    let mut boundaries: Vec<usize> = Vec::new();
    let mut path: Vec<(usize, std::slice::Iter<'_, usize>)> = Vec::new();
    for root in 0..successors.len() {
        let mut next = Some(root);
        loop {
            match next {
                Some(node) if places[node] == UNKNOWN => {
                    places[node] = open.len();
                    boundaries.push(open.len());
                    open.push(node);
                    path.push((node, successors[node].iter()));
                }
                Some(node) if components[node] == UNKNOWN => {
                    while boundaries.pop_if(|start| *start > places[node]).is_some() {}
                }
                Some(_) => {}
                None => {
                    let (node, _) = path.pop().expect("a node has run out of successors");
                    if boundaries.pop_if(|start| *start == places[node]).is_some() {
                        open.drain(places[node]..).for_each(|member| components[member] = count);
                        count += 1;
                    }
                }
            }
            let Some((_, remaining)) = path.last_mut() else { break };
            next = remaining.next().copied();
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_one_component_above_what_it_leads_to() {
        let successors = [vec![1], vec![2, 3], vec![1], vec![3], vec![0]];
        assert_eq!(components(&successors), [2, 1, 1, 0, 3]);
    }
}
