# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 2, prediction in LSVM
kind: prediction
seeds: 101-200
selection_seeds: 1-5
quick: {seeds: 101-120, selection_seeds: 1-3}
settings: {domain: lsvm, variant: legacy, test_bundles: 2000}
arms:
  - name: DNN, national, T=50
    settings: {learner: dnn, bidder_type: national, training_bundles: 50, learner_settings.attempts: 3}
    grid: &networks
      hidden_layers: [[10], [100], [10, 10], [10, 10, 10], [100, 100, 100]]
      learner_settings.l2: [0.00001, 0.01]
    published: {training_error: 24.68, test_error: [29.9, 0.23]}
  - name: SVR, national, T=50
    settings: {learner: svr-quadratic, bidder_type: national, training_bundles: 50}
    grid: &kernels
      learner_settings.c: [1, 100, 10000]
      learner_settings.gamma: [0.01, 0.1]
    published: {training_error: 18.51, test_error: [32.61, 0.59]}
  - name: DNN, regional, T=50
    settings: {learner: dnn, bidder_type: regional, training_bundles: 50, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 4.22, test_error: [16.58, 0.39]}
  - name: SVR, regional, T=50
    settings: {learner: svr-quadratic, bidder_type: regional, training_bundles: 50}
    grid: *kernels
    published: {training_error: 3.11, test_error: [15.3, 0.34]}
  - name: DNN, national, T=100
    settings: {learner: dnn, bidder_type: national, training_bundles: 100, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 9.01, test_error: [25.62, 0.36]}
  - name: SVR, national, T=100
    settings: {learner: svr-quadratic, bidder_type: national, training_bundles: 100}
    grid: *kernels
    published: {training_error: 20.03, test_error: [27.86, 0.28]}
  - name: DNN, regional, T=100
    settings: {learner: dnn, bidder_type: regional, training_bundles: 100, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 5.01, test_error: [13.74, 0.26]}
  - name: SVR, regional, T=100
    settings: {learner: svr-quadratic, bidder_type: regional, training_bundles: 100}
    grid: *kernels
    published: {training_error: 3.21, test_error: [14.21, 0.28]}
  - name: DNN, national, T=200
    settings: {learner: dnn, bidder_type: national, training_bundles: 200, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 10.52, test_error: [20.58, 0.21]}
  - name: SVR, national, T=200
    settings: {learner: svr-quadratic, bidder_type: national, training_bundles: 200}
    grid: *kernels
    published: {training_error: 20.03, test_error: [25.44, 0.16]}
  - name: DNN, regional, T=200
    settings: {learner: dnn, bidder_type: regional, training_bundles: 200, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 3.64, test_error: [11.27, 0.23]}
  - name: SVR, regional, T=200
    settings: {learner: svr-quadratic, bidder_type: regional, training_bundles: 200}
    grid: *kernels
    published: {training_error: 8.23, test_error: [12.67, 0.26]}
