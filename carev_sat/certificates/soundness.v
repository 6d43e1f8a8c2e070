(* From here to `data`, the text is the same for every rule. *)
Definition span := pred width.
Definition q := (states ^ N.of_nat span)%N.
Lemma shape : width = S span /\ 0 < span /\ (0 < states)%N.
Proof. repeat split. apply Nat.ltb_lt. reflexivity. Qed.
Opaque states width offset table span.

(** Collisions, as two periodic sequences with the same outputs. *)

Definition bounded (c : nat -> N) := forall i, (c i < states)%N.
Definition periodic (n : nat) (c : nat -> N) := forall i, c i = c (i mod n).
Definition collision (n : nat) (x y : nat -> N) :=
  bounded x /\ bounded y /\ periodic n x /\ periodic n y /\ forall i, output x i = output y i.

Lemma number_ext c c' i i' m : (forall k, k < m -> c (i + k) = c' (i' + k)) -> number c i m = number c' i' m.
Proof. induction m; simpl; intros H; [reflexivity|]. rewrite IHm, H; auto. Qed.

Lemma output_ext c c' i i' : (forall k, k <= span -> c (i + k) = c' (i' + k)) -> output c i = output c' i'.
Proof. intros H. unfold output. do 2 f_equal. apply number_ext. intros k Hk. apply H. destruct shape. lia. Qed.

Lemma periodic_at n c i j k : 0 < n -> periodic n c -> i mod n = j mod n -> c (i + k) = c (j + k).
Proof. intros Hn P E. rewrite P, (P (j + k)), Nat.add_mod, E, <- Nat.add_mod by lia. reflexivity. Qed.

Lemma cell_periodic x : 0 < length x -> periodic (length x) (cell x).
Proof. intros H i. unfold cell. rewrite Nat.mod_mod by lia. reflexivity. Qed.

Lemma cell_bounded x : Forall (fun s => (s < states)%N) x -> bounded (cell x).
Proof.
  intros H i. unfold cell. destruct (nth_in_or_default (i mod length x) x 0%N) as [I| ->]; [|apply shape].
  rewrite Forall_forall in H. auto.
Qed.

Lemma reversible_if n : 0 < n -> (forall x y, collision n x y -> forall i, x i = y i) -> reversible n.
Proof.
  intros Hn H x y [Lx Bx] [Ly By] E.
  assert (Px : periodic n (cell x)) by (rewrite <- Lx; apply cell_periodic; lia).
  assert (Py : periodic n (cell y)) by (rewrite <- Ly; apply cell_periodic; lia).
  assert (C : collision n (cell x) (cell y)).
  { repeat split; auto using cell_bounded. intros i. unfold step in E. rewrite Lx, Ly, map_ext_in_iff in E.
    set (j := (i + offset n * (n - 1)) mod n).
    assert (J : (j + offset n) mod n = i mod n).
    { unfold j. rewrite Nat.add_mod_idemp_l, <- (Nat.mod_add i (offset n) n) by lia. f_equal. nia. }
    transitivity (output (cell x) (j + offset n)); [|rewrite E].
    - apply output_ext. intros. eapply periodic_at; eauto.
    - apply output_ext. intros. eapply periodic_at; eauto.
    - apply in_seq. pose proof (Nat.mod_upper_bound (i + offset n * (n - 1)) n). lia. }
  apply (nth_ext x y 0%N 0%N); [congruence|]. intros i Hi.
  specialize (H _ _ C i). unfold cell in H. rewrite !Nat.mod_small in H by lia. exact H.
Qed.

Lemma reversible_only_if n x y : 0 < n -> reversible n -> collision n x y -> forall i, x i = y i.
Proof.
  intros Hn R (Bx & By & Px & Py & E) i.
  assert (Cell : forall c j, periodic n c -> cell (map c (seq 0 n)) j = c j).
  { intros c j P. unfold cell. rewrite map_length, seq_length. pose proof (Nat.mod_upper_bound j n).
    rewrite (nth_indep _ 0%N (c 0)), map_nth, seq_nth by (rewrite ?map_length, ?seq_length; lia). symmetry. apply P. }
  assert (Row : forall c, bounded c -> is_row n (map c (seq 0 n))).
  { intros c B. split; [now rewrite map_length, seq_length|].
    apply Forall_forall. intros s I. apply in_map_iff in I as (j & <- & _). apply B. }
  rewrite <- (Cell x i Px), <- (Cell y i Py). f_equal. apply R; auto.
  unfold step. rewrite !map_length, seq_length. apply map_ext. intros j.
  rewrite (output_ext _ x _ (j + offset n)), E by auto. apply output_ext. intros. symmetry. auto.
Qed.

(** A collision is a closed walk among the pairs of windows. *)

Lemma number_bound c i m : bounded c -> (number c i m < states ^ N.of_nat m)%N.
Proof.
  intros B. induction m; [reflexivity|]. rewrite Nat2N.inj_succ, N.pow_succ_r'. cbn [number].
  specialize (B (i + m)). nia.
Qed.

Lemma number_first c i m : (number c i (S m) = number c (S i) m + c i * states ^ N.of_nat m)%N.
Proof.
  induction m; [cbn; rewrite Nat.add_0_r; lia|].
  change (number c i (S (S m))) with (number c i (S m) * states + c (i + S m)%nat)%N.
  rewrite IHm, Nat2N.inj_succ, N.pow_succ_r', Nat.add_succ_r. cbn [number Nat.add]. lia.
Qed.

Lemma window_next c i : bounded c -> (number c (S i) span = number c i (S span) mod q)%N.
Proof.
  intros B. pose proof (number_bound c (S i) span B). rewrite number_first. unfold q.
  rewrite N.mod_add, N.mod_small; auto. lia.
Qed.

Lemma window_first x y i : bounded x -> bounded y -> number x i span = number y i span -> x i = y i.
Proof.
  intros Bx By. destruct shape as (_ & S & _). destruct span as [|m]; [lia|]. rewrite !number_first.
  pose proof (number_bound x (Datatypes.S i) m Bx). pose proof (number_bound y (Datatypes.S i) m By). nia.
Qed.

Definition range (n : N) : list N := map N.of_nat (seq 0 (N.to_nat n)).
Lemma in_range k n : (k < n)%N -> In k (range n).
Proof. intros. apply in_map_iff. exists (N.to_nat k). rewrite in_seq. lia. Qed.

Definition trie (l : list N) : PositiveMap.t N :=
  snd (fold_left (fun '(key, map) value => (Pos.succ key, PositiveMap.add key value map)) l (1%positive, PositiveMap.empty N)).
Definition get (t : PositiveMap.t N) (k : N) : N := match PositiveMap.find (N.succ_pos k) t with Some v => v | None => 0%N end.
Definition outputs := trie table.
Definition outputs_are_right := forallb (fun e => (get outputs e =? nth (N.to_nat e) table 0)%N) (range (q * states)).

Definition entries (u : N) := map (fun a => let e := (u * states + a)%N in (get outputs e, (e mod q)%N)) (range states).
Definition successors (s : N) : list N :=
  let theirs := entries (s mod q) in
  flat_map (fun a => flat_map (fun b => if (fst a =? fst b)%N then [(snd a * q + snd b)%N] else []) theirs) (entries (s / q)).
Definition is_equal (s : N) := (s / q =? s mod q)%N.
Definition pair_at (x y : nat -> N) (i : nat) := (number x i span * q + number y i span)%N.

Lemma pair_parts x y i : bounded x -> bounded y ->
  (pair_at x y i / q = number x i span /\ pair_at x y i mod q = number y i span /\ pair_at x y i < q * q)%N.
Proof.
  intros Bx By. pose proof (number_bound x i span Bx) as X. pose proof (number_bound y i span By) as Y. fold q in X, Y.
  unfold pair_at. repeat split; [symmetry; eapply N.div_unique|symmetry; eapply (N.mod_unique _ _ (number x i span))|nia];
  eauto; lia.
Qed.

Lemma in_entries c i : outputs_are_right = true -> bounded c -> In (output c i, number c (S i) span) (entries (number c i span)).
Proof.
  intros R B. apply in_map_iff. exists (c (i + span)). split; [|apply in_range, B].
  rewrite window_next by auto. cbn [number]. f_equal. unfold output. rewrite (proj1 shape).
  apply N.eqb_eq. apply (proj1 (forallb_forall _ _) R). apply in_range.
  pose proof (number_bound c i span B) as X. fold q in X. specialize (B (i + span)). cbn [number]. nia.
Qed.

Lemma walks n x y i : outputs_are_right = true -> collision n x y -> In (pair_at x y (S i)) (successors (pair_at x y i)).
Proof.
  intros R (Bx & By & _ & _ & E). unfold successors. destruct (pair_parts x y i Bx By) as (-> & -> & _).
  apply in_flat_map. eexists. split; [apply in_entries; auto|].
  apply in_flat_map. eexists. split; [apply in_entries; auto|]. cbn [fst snd]. rewrite E, N.eqb_refl. now left.
Qed.

Lemma closes n x y i : 0 < n -> collision n x y -> pair_at x y (i + n) = pair_at x y i.
Proof.
  intros Hn (_ & _ & Px & Py & _). assert ((i + n) mod n = i mod n) by (rewrite <- (Nat.mod_add i 1 n) by lia; f_equal; lia).
  unfold pair_at. f_equal; [f_equal|]; apply number_ext; intros; eapply periodic_at; eauto.
Qed.

(** Reversible: each edge raises the rank, or keeps it and advances the phase. *)

Section Ranks.
  Variables (divisors : list N) (ranks phases periods : PositiveMap.t N).

  Definition edge_is_good (s t : N) : bool :=
    let period := get periods (get ranks s) in
    if (get ranks s <? get ranks t)%N then true else
    (get ranks s =? get ranks t)%N &&
    if (period =? 0)%N then is_equal s
    else existsb (N.eqb period) divisors && (get phases t =? (get phases s + 1) mod period)%N.
  Definition ranks_are_good := outputs_are_right && forallb (fun s => forallb (edge_is_good s) (successors s)) (range (q * q)).

  Definition reached (rank : N) (from : list N) : list N :=
    let add t set := if (get ranks t =? rank)%N then PositiveSet.add (N.succ_pos t) set else set in
    map Pos.pred_N (PositiveSet.elements (fold_right add PositiveSet.empty (flat_map successors from))).
  Definition never_returns (n : N) : bool :=
    let returns s := existsb (N.eqb s) (Nat.iter (N.to_nat n) (reached (get ranks s)) [s]) in
    forallb (fun s => if is_equal s then true else negb (returns s)) (range (q * q)).

  Variables (n : nat) (x y : nat -> N).
  Hypotheses (Good : ranks_are_good = true) (Hn : 0 < n) (C : collision n x y).
  Let P := pair_at x y.

  Lemma good_edges i : In (P (S i)) (successors (P i)) /\ edge_is_good (P i) (P (S i)) = true.
  Proof.
    apply andb_prop in Good as [R G]. pose proof (walks n x y i R C). split; auto.
    rewrite forallb_forall in G. refine (proj1 (forallb_forall _ _) (G _ _) _ _); auto. apply in_range, pair_parts; apply C.
  Qed.

  Lemma rank_stays i : get ranks (P (S i)) = get ranks (P i).
  Proof.
    assert (Rises : forall j k, (get ranks (P j) <= get ranks (P (k + j)))%N).
    { induction k; [reflexivity|]. destruct (good_edges (k + j)) as [_ G]. unfold edge_is_good in G. cbn [Nat.add].
      destruct (N.ltb_spec (get ranks (P (k + j))) (get ranks (P (S (k + j))))); [lia|].
      apply andb_prop in G as [G _]. apply N.eqb_eq in G. lia. }
    pose proof (Rises i 1) as Up. pose proof (Rises (S i) (n - 1)) as Down.
    replace (n - 1 + S i) with (i + n) in Down by lia. unfold P in *. rewrite closes in Down by auto. cbn [Nat.add] in Up. lia.
  Qed.

  Lemma rank_is_constant i k : get ranks (P (k + i)) = get ranks (P i).
  Proof. induction k; [reflexivity|]. cbn [Nat.add]. now rewrite rank_stays. Qed.

  Lemma equal_cells i : is_equal (P i) = true -> x i = y i.
  Proof.
    destruct C as (Bx & By & _). unfold is_equal, P. destruct (pair_parts x y i Bx By) as (-> & -> & _).
    rewrite N.eqb_eq. now apply window_first.
  Qed.

  Lemma by_phases i : (forall p, In p divisors -> (N.of_nat n mod p <> 0)%N) -> x i = y i.
  Proof.
    intros Indivisible. set (period := get periods (get ranks (P i))).
    assert (G : forall k, (if (period =? 0)%N then is_equal (P (k + i)) else
      existsb (N.eqb period) divisors && (get phases (P (S k + i)) =? (get phases (P (k + i)) + 1) mod period)%N) = true).
    { intros k. destruct (good_edges (k + i)) as [_ G]. unfold edge_is_good in G.
      now rewrite rank_stays, rank_is_constant, N.ltb_irrefl, N.eqb_refl in G. }
    destruct (N.eqb_spec period 0) as [Z|Z]; [apply equal_cells, (G 0)|]. exfalso.
    assert (Advances : forall k, (get phases (P (S k + i)) = (get phases (P i) + N.of_nat (S k)) mod period)%N).
    { induction k; [specialize (G 0)|specialize (G (S k))]; apply andb_prop in G as [_ G]; apply N.eqb_eq in G; [exact G|].
      rewrite G, IHk, N.add_mod_idemp_l by auto. f_equal. lia. }
    specialize (G 0). apply andb_prop in G as [G _]. apply existsb_exists in G as (p & I & E). apply N.eqb_eq in E. subst p.
    apply (Indivisible _ I). specialize (Advances (n - 1)). replace (S (n - 1)) with n in Advances by lia.
    unfold P in Advances. rewrite Nat.add_comm, closes in Advances by auto.
    pose proof (N.div_mod' (get phases (pair_at x y i) + N.of_nat n) period) as D. rewrite <- Advances in D.
    apply N.mod_divide; auto. exists ((get phases (pair_at x y i) + N.of_nat n) / period)%N. lia.
  Qed.

  Lemma by_following i : never_returns (N.of_nat n) = true -> x i = y i.
  Proof.
    intros H. unfold never_returns in H. rewrite forallb_forall, Nat2N.id in H.
    assert (I : In (P i) (range (q * q))) by (apply in_range, pair_parts; apply C). apply H in I.
    destruct (is_equal (P i)) eqn:E; [now apply equal_cells|]. exfalso.
    assert (Follows : forall k, In (P (k + i)) (Nat.iter k (reached (get ranks (P i))) [P i])).
    { induction k; [now left|]. cbn [Nat.iter nat_rect]. apply in_map_iff. exists (N.succ_pos (P (S k + i))).
      split; [apply N.pos_pred_succ|].
      assert (S1 : In (P (S k + i)) (flat_map successors (Nat.iter k (reached (get ranks (P i))) [P i]))).
      { apply in_flat_map. exists (P (k + i)). split; [exact IHk|apply good_edges]. }
      match goal with |- In ?a (PositiveSet.elements ?s) => cut (PositiveSet.In a s) end.
      { intros M. apply PositiveSet.elements_1, SetoidList.InA_alt in M as (a & <- & M). exact M. }
      unfold Nat.iter in S1. induction (flat_map successors _) as [|t rest IH]; [destruct S1|]. cbn [fold_right].
      destruct S1 as [->|S1]; [rewrite rank_is_constant, N.eqb_refl; now apply PositiveSet.add_1|].
      destruct (get ranks t =? get ranks (P i))%N; auto using PositiveSet.add_2. }
    apply negb_true_iff, not_true_iff_false in I. apply I, existsb_exists. exists (P (n + i)). split; [apply Follows|].
    unfold P. rewrite Nat.add_comm, closes by auto. apply N.eqb_refl.
  Qed.
End Ranks.

(** Irreversible: loops that start and end with the same two different windows can be joined. *)

Definition ends_with (a c : nat -> N) (n : nat) := bounded c /\ forall i, i < span -> c i = a i /\ c (n + i) = a i.
Definition loop (a b : nat -> N) (n : nat) :=
  exists x y, ends_with a x n /\ ends_with b y n /\ forall i, i < n -> output x i = output y i.
Definition joined (c c' : nat -> N) (n i : nat) := if i <? n then c i else c' (i - n).

Lemma joined_parts a c c' n m : ends_with a c n -> ends_with a c' m ->
  ends_with a (joined c c' n) (n + m) /\ forall i, output (joined c c' n) i = if i <? n then output c i else output c' (i - n).
Proof.
  intros [B E] [B' E'].
  assert (Start : forall i, i < n + span -> joined c c' n i = c i).
  { intros i Hi. unfold joined. destruct (Nat.ltb_spec i n); auto.
    destruct (E (i - n)) as [_ F], (E' (i - n)) as [G _]; try lia. rewrite G, <- F. f_equal. lia. }
  assert (Rest : forall i, joined c c' n (n + i) = c' i).
  { intros i. unfold joined. destruct (Nat.ltb_spec (n + i) n); [lia|]. f_equal. lia. }
  repeat split.
  - intros i. unfold joined. now destruct (i <? n).
  - rewrite Start by lia. now apply E.
  - rewrite <- Nat.add_assoc, Rest. now apply E'.
  - intros i. destruct (Nat.ltb_spec i n); apply output_ext; intros k Hk; [apply Start; lia|].
    rewrite <- Rest. f_equal. lia.
Qed.

Lemma loop_add a b n m : loop a b n -> loop a b m -> loop a b (n + m).
Proof.
  intros (x & y & X & Y & E) (x' & y' & X' & Y' & E'). exists (joined x x' n), (joined y y' n).
  destruct (joined_parts _ _ _ _ _ X X') as [? Ox], (joined_parts _ _ _ _ _ Y Y') as [? Oy]. do 2 (split; auto).
  intros i Hi. rewrite Ox, Oy. destruct (Nat.ltb_spec i n); [apply E|apply E']; lia.
Qed.

Lemma loop_fails a b n : 0 < n -> number a 0 span <> number b 0 span -> loop a b n -> ~ reversible n.
Proof.
  intros Hn Different (x & y & X & Y & E) R.
  assert (Wraps : forall a c, ends_with a c n -> forall i, i < n + span -> c (i mod n) = c i).
  { intros a' c [_ F] i. induction i as [i IH] using lt_wf_ind. intros Hi.
    destruct (Nat.lt_ge_cases i n); [now rewrite Nat.mod_small|]. destruct (F (i - n)) as [F1 F2]; [lia|].
    replace i with (i - n + 1 * n) at 1 by lia. rewrite Nat.mod_add, IH, F1, <- F2 by lia. f_equal. lia. }
  assert (Out : forall a c i, ends_with a c n -> output (fun j => c (j mod n)) i = output c (i mod n)).
  { intros a' c i F. apply output_ext. intros k Hk. pose proof (Nat.mod_upper_bound i n).
    rewrite <- Nat.add_mod_idemp_l by lia. apply (Wraps a'); auto. lia. }
  assert (C : collision n (fun j => x (j mod n)) (fun j => y (j mod n))).
  { repeat split; intros i; rewrite ?Nat.mod_mod by lia; auto; [apply X|apply Y|].
    rewrite (Out a x), (Out b y) by auto. apply E, Nat.mod_upper_bound. lia. }
  apply Different, number_ext. intros k Hk. pose proof (reversible_only_if n _ _ Hn R C k) as Same. cbn beta in Same.
  rewrite (Wraps a x), (Wraps b y) in Same by (auto; lia). cbn [Nat.add].
  destruct (proj2 X k Hk) as [<- _], (proj2 Y k Hk) as [<- _]. exact Same.
Qed.

(* A family is some collisions that all start as its first does. Bit n of its `sizes` shows a loop of n cells. *)
Definition starts_as (a x : list N) := forallb (fun s => s <? states)%N x && forallb (fun i => (cell x i =? cell a i)%N) (seq 0 span).
Definition is_loop (root rows : list N * list N) : bool :=
  let (x, y) := rows in
  (0 <? length x) && (length y =? length x) && starts_as (fst root) x && starts_as (snd root) y &&
  forallb (fun i => (output (cell x) i =? output (cell y) i)%N) (seq 0 (length x)).
Fixpoint spread (doublings : nat) (bound length mask : N) : N :=
  match doublings with
  | 0 => mask
  | S k => if (bound <? length)%N then mask
           else spread k bound (length + length) (N.land (N.lor mask (N.shiftl mask length)) (N.ones bound))
  end.
Definition sizes (bound : N) (family : list (list N * list N)) : N :=
  let root := hd ([], []) family in
  if (number (cell (fst root)) 0 span =? number (cell (snd root)) 0 span)%N || negb (is_loop root root) then 0%N
  else fold_right (fun rows mask => if is_loop root rows then spread 64 bound (N.of_nat (length (fst rows))) mask else mask) 1%N family.

Lemma is_loop_sound root rows : is_loop root rows = true -> loop (cell (fst root)) (cell (snd root)) (length (fst rows)).
Proof.
  destruct rows as [x y]. unfold is_loop. rewrite !andb_true_iff, Nat.ltb_lt, Nat.eqb_eq. intros ((((Hn & L) & X) & Y) & E).
  assert (Ends : forall a c, 0 < length c -> starts_as a c = true -> ends_with (cell a) (cell c) (length c)).
  { intros a c Hc H. apply andb_prop in H as [B S]. rewrite forallb_forall in B, S. split.
    - apply cell_bounded, Forall_forall. intros s I. now apply N.ltb_lt, B.
    - intros i Hi. rewrite (periodic_at (length c) (cell c) (length c) 0 i); auto using cell_periodic.
      + split; apply N.eqb_eq, S, in_seq; lia.
      + rewrite Nat.mod_same, Nat.mod_0_l; lia. }
  exists (cell x), (cell y). cbn [fst]. split; [auto|]. split; [rewrite <- L; apply Ends; auto; lia|].
  intros i Hi. apply N.eqb_eq. apply (proj1 (forallb_forall _ _) E), in_seq. lia.
Qed.

Lemma spread_sound a b doublings bound : forall l mask, loop a b (N.to_nat l) ->
  (forall n, N.testbit mask n = true -> loop a b (N.to_nat n)) ->
  forall n, N.testbit (spread doublings bound l mask) n = true -> loop a b (N.to_nat n).
Proof.
  induction doublings; intros l mask L M; cbn [spread]; auto. destruct (bound <? l)%N; auto.
  apply IHdoublings; [rewrite N2Nat.inj_add; now apply loop_add|].
  intros n. rewrite N.land_spec, N.lor_spec, andb_true_iff, orb_true_iff. intros [[H|H] _]; auto.
  destruct (N.lt_ge_cases n l); [now rewrite N.shiftl_spec_low in H|]. rewrite N.shiftl_spec_high' in H by auto.
  replace (N.to_nat n) with (N.to_nat (n - l) + N.to_nat l) by lia. auto using loop_add.
Qed.

Definition shows_loops (mask : N) := exists a b, number a 0 span <> number b 0 span /\ forall n, N.testbit mask n = true -> loop a b (N.to_nat n).

Lemma sizes_sound bound family n : N.testbit (sizes bound family) n = true -> shows_loops (sizes bound family).
Proof.
  unfold sizes. generalize (hd ([], []) family) as root. intros root.
  destruct (N.eqb_spec (number (cell (fst root)) 0 span) (number (cell (snd root)) 0 span)); [now rewrite N.bits_0|].
  destruct (is_loop root root) eqn:Root; [|now rewrite N.bits_0]. cbn [orb negb]. intros _.
  exists (cell (fst root)), (cell (snd root)). split; auto. induction family as [|rows rest IH]; cbn [fold_right].
  - intros [|k] H; [|now destruct k]. destruct (is_loop_sound _ _ Root) as (x & y & [Bx X] & [By Y] & _).
    exists x, y. repeat split; auto; try (now apply X); try (now apply Y). cbn. lia.
  - destruct (is_loop root rows) eqn:L; auto. apply spread_sound; auto. rewrite Nat2N.id. now apply is_loop_sound.
Qed.

(* From the multiple `start` of p on, one family has `lap` in a row, and so all. Each below is an exception, or in some family. *)
Definition covers (exceptions masks : list N) (p start lap : N) : bool :=
  (0 <? lap)%N &&
  existsb (fun mask => N.testbit mask (lap * p) && forallb (fun k => N.testbit mask ((start + k) * p)) (range lap)) masks &&
  forallb (fun k => existsb (N.eqb (k * p)) exceptions || existsb (fun mask => N.testbit mask (k * p)) masks) (range start).

Lemma covers_sound exceptions bound families p start lap k : covers exceptions (map (sizes bound) families) p start lap = true ->
  (0 < k * p)%N -> reversible (N.to_nat (k * p)) -> In (k * p)%N exceptions.
Proof.
  unfold covers. rewrite !andb_true_iff, N.ltb_lt, existsb_exists, forallb_forall. intros ((Lap & mask & I & H) & Below) Hn R.
  destruct (N.lt_ge_cases k start) as [Small|Large].
  - apply in_range, Below, orb_prop in Small as [E|E]; apply existsb_exists in E as (found & J & E).
    + apply N.eqb_eq in E. now rewrite E.
    + apply in_map_iff in J as (family & <- & _). destruct (sizes_sound _ _ _ E) as (a & b & D & L).
      exfalso. apply (loop_fails a b (N.to_nat (k * p))); auto. lia.
  - exfalso. apply in_map_iff in I as (family & <- & _). apply andb_prop in H as [One Run]. rewrite forallb_forall in Run.
    destruct (sizes_sound _ _ _ One) as (a & b & D & L). apply (loop_fails a b (N.to_nat (k * p))); auto; [lia|].
    clear Hn R. induction k as [k IH] using (well_founded_induction N.lt_wf_0).
    destruct (N.lt_ge_cases k (start + lap)).
    + apply L. replace k with (start + (k - start))%N by lia. apply Run, in_range. lia.
    + replace (N.to_nat (k * p)) with (N.to_nat ((k - lap) * p) + N.to_nat (lap * p)) by nia.
      apply loop_add; auto. apply IH; lia.
Qed.

(** The whole certificate. *)

Record certificate := {
  divisors : list N; exceptions : list N;
  ranks : list N; phases : list N; periods : list N;
  bound : N; families : list (list (list N * list N)); runs : list (N * N)
}.
Definition verdict (c : certificate) (n : N) : bool :=
  forallb (fun p => negb (n mod p =? 0)%N) (divisors c) || existsb (N.eqb n) (exceptions c).
Definition check (c : certificate) : bool :=
  let rank := trie (ranks c) in
  let masks := map (sizes (bound c)) (families c) in
  ranks_are_good (divisors c) rank (trie (phases c)) (trie (periods c)) && forallb (never_returns rank) (exceptions c) &&
  forallb (fun p => existsb (fun run => covers (exceptions c) masks p (fst run) (snd run)) (runs c)) (divisors c).

Theorem sound c : check c = true -> forall n, 0 < n -> (reversible n <-> verdict c (N.of_nat n) = true).
Proof.
  unfold check, verdict. rewrite !andb_true_iff, !forallb_forall. intros ((Good & Follow) & Cover) n Hn.
  rewrite orb_true_iff. split.
  - intros R. destruct (existsb (N.eqb (N.of_nat n)) (exceptions c)) eqn:E; [now right|left].
    apply forallb_forall. intros p I. apply negb_true_iff, N.eqb_neq. intros Z.
    apply Cover, existsb_exists in I as (run & _ & I). pose proof (N.div_mod' (N.of_nat n) p) as D.
    assert (Multiple : (N.of_nat n / p * p = N.of_nat n)%N) by lia.
    apply (covers_sound _ _ _ _ _ _ (N.of_nat n / p)) in I; rewrite ?Multiple, ?Nat2N.id in *; auto; [|lia].
    apply not_true_iff_false in E. apply E, existsb_exists. eexists. split; [exact I|apply N.eqb_refl].
  - intros H. apply reversible_if; auto. intros x y C i. destruct H as [H|H].
    + eapply by_phases; eauto. intros p I. rewrite forallb_forall in H. now apply N.eqb_neq, negb_true_iff, H.
    + apply existsb_exists in H as (e & I & E). apply N.eqb_eq in E. subst e. eapply by_following; eauto.
Qed.

Corollary at_one_size c n : check c = true -> (0 <? n)%N = true -> (reversible (N.to_nat n) <-> verdict c n = true).
Proof. intros H Hn. apply N.ltb_lt in Hn. rewrite (sound c H), N2Nat.id by lia. reflexivity. Qed.

Corollary at_every_size c ps es : divisors c = map N.of_nat ps -> exceptions c = map N.of_nat es -> check c = true ->
  forall n, 0 < n ->
  (reversible n <-> fold_right (fun p rest => n mod p <> 0 /\ rest) True ps \/ fold_right (fun e rest => n = e \/ rest) False es).
Proof.
  intros P E H n Hn. rewrite (sound c H n Hn). unfold verdict. rewrite P, E, orb_true_iff. clear.
  apply Morphisms_Prop.or_iff_morphism.
  - induction ps as [|p ps IH]; cbn [map forallb fold_right]; [tauto|].
    rewrite andb_true_iff, IH, negb_true_iff, N.eqb_neq, <- Nat2N.inj_mod. intuition lia.
  - induction es as [|e es IH]; cbn [map existsb fold_right]; [intuition congruence|].
    rewrite orb_true_iff, IH, N.eqb_eq. intuition lia.
Qed.
