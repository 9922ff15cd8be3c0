// Builds an AVL tree of random keys and looks up others, a new tree each round. Node 0 means none.
int : key[2001];
int : left[2001];
int : right[2001];
int : height[2001];
int : nodes;
int : seed = 99;

func int : nextKey() {
  seed = seed * 5;
  while (seed >= 1000000007) { seed = seed - 1000000007; }
  ret seed;
}

func int : larger(int : a, int : b) {
  if (a > b) { ret a; } else { ret b; }
}

func int : newNode(int : k) {
  nodes = nodes + 1;
  key[nodes] = k;
  left[nodes] = 0;
  right[nodes] = 0;
  height[nodes] = 1;
  ret nodes;
}

func void : updateHeight(int : node) {
  height[node] = 1 + larger(height[left[node]], height[right[node]]);
}

func int : balanceOf(int : node) {
  ret height[left[node]] - height[right[node]];
}

func int : rotateRight(int : node) {
  int : child = left[node];
  left[node] = right[child];
  right[child] = node;
  updateHeight(node);
  updateHeight(child);
  ret child;
}

func int : rotateLeft(int : node) {
  int : child = right[node];
  right[node] = left[child];
  left[child] = node;
  updateHeight(node);
  updateHeight(child);
  ret child;
}

func int : rebalance(int : node) {
  updateHeight(node);
  if (balanceOf(node) > 1) {
    if (balanceOf(left[node]) < 0) { left[node] = rotateLeft(left[node]); }
    ret rotateRight(node);
  }
  if (balanceOf(node) < -1) {
    if (balanceOf(right[node]) > 0) { right[node] = rotateRight(right[node]); }
    ret rotateLeft(node);
  }
  ret node;
}

func int : insert(int : node, int : k) {
  if (node == 0) { ret newNode(k); }
  if (k < key[node]) {
    left[node] = insert(left[node], k);
  } else if (k > key[node]) {
    right[node] = insert(right[node], k);
  }
  ret rebalance(node);
}

func int : searchLength(int : node, int : k) {
  if (node == 0) { ret 0; }
  if (k == key[node]) { ret 1; }
  if (k < key[node]) { ret 1 + searchLength(left[node], k); }
  ret 1 + searchLength(right[node], k);
}

main {
  int : rounds = 700;
  int : total = 0;
  int : root;
  while (rounds > 0) {
    nodes = 0;
    root = 0;
    while (nodes < 2000) {
      root = insert(root, nextKey());
      total = total + searchLength(root, nextKey());
    }
    total = total + root * height[root];
    rounds = rounds - 1;
  }
  out(total, "/n");
}
