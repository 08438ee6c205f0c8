# The chance of each scenario under the solved policy.
#
# Probability flows forward from one root, so only hands that the policy can reach are visited. The
# graph is layered, so a queue meets every hand after all that lead to it.

cdef enum:
    WINS
    LOSES
    OTHER_WINS
    ENDS_TENPAI
    ENDS_NOTEN
    WIN_POINTS  # times the chance of winning
    OUTCOMES

cdef struct Visit:
    Lanes mass  # by the turn of the discard that leads to a 13-tile hand, or leaves a 14-tile one
    uint32_t node
    int layer

cdef struct Flow:
    Lanes outcome[OUTCOMES]
    Visit* queue
    uint32_t length
    uint32_t* place[2]  # for each node, its place in the queue plus one


cdef inline void send(Flow* flow, int layer, uint32_t node, Lanes mass) noexcept nogil:
    if same(mass, splat(0)):
        return
    cdef uint32_t place = flow.place[layer][node]
    if place:
        flow.queue[place - 1].mass = add(flow.queue[place - 1].mass, mass)
    else:
        flow.queue[flow.length] = Visit(mass, node, layer)
        flow.length += 1
        flow.place[layer][node] = flow.length


cdef inline void record(Flow* flow, int outcome, Lanes mass) noexcept nogil:
    flow.outcome[outcome] = add(flow.outcome[outcome], mass)


cdef inline Lanes only_turn(int t, float mass) noexcept nogil:
    cdef Lanes lanes = splat(0)
    turns_of(&lanes)[t] = mass
    return lanes


cdef inline void accept(
    const Solver* search, Flow* flow, const Option* option, Lanes mass
) noexcept nogil:
    cdef Lanes rest
    cdef int index
    if option.edge.type & WIN:
        record(flow, WINS, mass)
        record(flow, WIN_POINTS, scale(mass, option.points))
        return
    for index in range(option.edge_count):
        rest = if_above(option.value, search.best[option.edge[index].target], mass)
        send(flow, BEFORE_DISCARD, option.edge[index].target, sub(mass, rest))
        mass = rest


cdef void play_turn(
    const Solver* search, Flow* flow, const Turn* turn, const Line* line, Lanes after, Lanes playing
) noexcept nogil:
    """Sends on all of the mass `playing` that does not come back to the same hand."""
    cdef const Chances* chances = turn.chances
    cdef Lanes drawing = mul(playing, chances.goes_on), mass, risk = sub(splat(1), turn.passes)
    cdef Lanes offered = mul(drawing, search.inputs.exposure)
    cdef const Option* option
    cdef int index, tile
    record(flow, OTHER_WINS, sub(playing, drawing))
    for index in range(turn.take_count):
        option = &turn.takes[index]
        mass = if_above(option.value, line.draw_value, scale(offered, option.chance))
        drawing = sub(drawing, mass)
        accept(search, flow, option, mass)
    for index in range(turn.draw_count):
        option = &turn.draws[index]
        tile = option.edge.tile
        mass = if_above(option.value, letting_go(chances, tile, after), splat(option.chance))
        risk = sub(risk, mul(mass, sub(splat(1), chances.passes[tile])))
        accept(search, flow, option, mul(mass, drawing))
    record(flow, LOSES, mul(risk, drawing))


cdef Lanes stay(
    const Solver* search, Flow* flow, const Turn* turn, bint tenpai,
    Lanes after, Lanes leave, Lanes arriving, Lanes playing,
) noexcept nogil:
    """Follows mass for as long as the hand stays the same. Returns the mass that takes `leave`.

    `playing` comes in as the mass that has already chosen to play a turn.
    """
    cdef Line line = linearise(search.inputs, turn, after)
    cdef Lanes value = value_of(line, after), leaving = splat(0)
    cdef float mass = 0
    cdef int t
    for t in range(search.inputs.turns):
        if turns_of(&leave)[t] > turns_of(&value)[t]:
            turns_of(&leaving)[t] = mass
        else:
            turns_of(&playing)[t] += mass
        mass = turns_of(&playing)[t] * turns_of(&line.slope)[t] + turns_of(&arriving)[t]
    play_turn(search, flow, turn, &line, after, playing)
    turns_of(&flow.outcome[WINS])[0] += mass * turn.last_ron
    turns_of(&flow.outcome[WIN_POINTS])[0] += mass * turn.last_ron_points
    turns_of(&flow.outcome[ENDS_TENPAI if tenpai else ENDS_NOTEN])[0] += mass * (1 - turn.last_ron)
    return leaving


cdef void declare(const Solver* search, Flow* flow, const Node* node, Lanes mass) noexcept nogil:
    cdef Turn first, later
    lay_out(search, node, IPPATSU, &first)
    lay_out(search, node, RIICHI, &later)
    cdef Lanes after = solve_turns(search.inputs, &later, splat(NEVER))
    cdef Line line = linearise(search.inputs, &first, after)
    play_turn(search, flow, &first, &line, after, mass)
    stay(search, flow, &later, True, after, splat(NEVER), mul(mass, line.slope), splat(0))


cdef void visit_before_draw(
    const Solver* search, Flow* flow, uint32_t index, Lanes arriving, Lanes playing
) noexcept nogil:
    cdef const Mdp* inputs = search.inputs
    cdef const Node* node = &search.resting[index]
    cdef Turn turn
    cdef Lanes lose = splat(0)
    cdef Lanes fold = fold_value(inputs, node, &lose), riichi = riichi_value(search, node, &turn)
    lay_out(search, node, own_stance(inputs), &turn)
    cdef Lanes leaving = stay(
        search, flow, &turn, node.position.flags & TENPAI,
        search.after[index], larger(fold, riichi), arriving, playing,
    )
    cdef Lanes declaring = if_above(riichi, fold, leaving)
    if not same(declaring, splat(0)):
        declare(search, flow, node, declaring)
    cdef Lanes folding = sub(leaving, declaring)
    cdef Lanes escaping = mul(folding, sub(splat(1), lose))
    record(flow, LOSES, sub(folding, escaping))
    record(flow, ENDS_NOTEN, mul(escaping, inputs.fold_washout))
    record(flow, OTHER_WINS, mul(escaping, sub(splat(1), inputs.fold_washout)))


cdef void visit_before_discard(
    const Solver* search, Flow* flow, uint32_t index, Lanes mass
) noexcept nogil:
    cdef const Node* node = &search.discarding[index]
    cdef const Edge* edge
    cdef Lanes rest, chosen, passing
    cdef int number
    for number in range(node.edge_count):
        edge = &search.edges[node.first_edge + number]
        rest = if_above(search.best[index], discard_value(search, edge), mass)
        chosen = sub(mass, rest)
        passing = mul(chosen, discard_chances(search, edge).passes[edge.tile])
        record(flow, LOSES, sub(chosen, passing))
        send(flow, BEFORE_DRAW, edge.target, passing)
        mass = rest


cdef void follow(
    const Solver* search, Flow* flow, uint32_t root, int t, bint riichi
) noexcept nogil:
    """Fills `flow.outcome` for a root that plays on from its Fold state of turn t."""
    cdef uint32_t head = 0
    cdef Visit* visit
    cdef int outcome
    for outcome in range(OUTCOMES):
        flow.outcome[outcome] = splat(0)
    flow.length = 0
    if t == search.inputs.turns:
        visit_before_draw(search, flow, root, only_turn(t - 1, 1), splat(0))
    elif riichi:
        declare(search, flow, &search.resting[root], only_turn(t, 1))
    else:
        visit_before_draw(search, flow, root, splat(0), only_turn(t, 1))
    while head < flow.length:
        visit = &flow.queue[head]
        head += 1
        flow.place[visit.layer][visit.node] = 0
        if visit.layer == BEFORE_DRAW:
            visit_before_draw(search, flow, visit.node, visit.mass, splat(0))
        else:
            visit_before_discard(search, flow, visit.node, visit.mass)
