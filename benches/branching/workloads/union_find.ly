// Joins random people into groups of friends and asks who is connected, new friendships each round.
int : PEOPLE = 5003;
int : parent[5003];
int : members[5003];
int : groups;
int : oldest = 1;
int : older = 20;
int : newest = 300;

// Each random number is the sum of the three before it, wrapped around.
func int : someone() {
    int : sum = oldest + older + newest;
    while (sum >= PEOPLE) {
        sum = sum - PEOPLE;
    }
    oldest = older;
    older = newest;
    newest = sum;
    ret sum;
}

func void : reset() {
    fill("arange", parent);
    fill("ones", members);
    groups = PEOPLE;
}

func bool : is_root(int : person) {
    ret parent[person] == person;
}

func int : find(int : person) {
    if (is_root(person)) {
        ret person;
    }
    parent[person] = find(parent[person]);
    ret parent[person];
}

func bool : connected(int : a, int : b) {
    ret find(a) == find(b);
}

func int : group_size(int : person) {
    ret members[find(person)];
}

func void : attach(int : small, int : big) {
    parent[small] = big;
    members[big] = members[big] + members[small];
    groups = groups - 1;
}

func void : union(int : a, int : b) {
    int : root_a = find(a);
    int : root_b = find(b);
    if (root_a == root_b) {
        ret;
    }
    if (members[root_a] < members[root_b]) {
        attach(root_a, root_b);
    } else {
        attach(root_b, root_a);
    }
}

func int : experiment() {
    int : score = 0;
    int : step = 0;
    reset();
    while (step < 6000) {
        union(someone(), someone());
        if (connected(someone(), someone())) {
            score = score + 1;
        } else {
            score = score + group_size(someone());
        }
        step = step + 1;
    }
    ret score + groups;
}

main {
    int : rounds = 850;
    int : checksum = 0;
    while (rounds > 0) {
        checksum = checksum + experiment();
        rounds = rounds - 1;
    }
    out(checksum, "/n");
}
