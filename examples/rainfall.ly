// Statistics over a table of rainfall, by week and day.
float : rain[4, 7];

main {
  int : week = 0;
  int : day = 0;
  while (week < 4) {
    day = 0;
    while (day < 7) {
      rain[week, day] = (day - 3) * (day - 3) / (week + 2);
      day = day + 1;
    }
    week = week + 1;
  }
  out("days:", len(rain), "/n");
  out("driest:", min(rain), "wettest:", max(rain), "/n");
  out("mean:", mean(rain), "deviation:", std(rain), "/n");
}
